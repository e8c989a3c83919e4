Attribute VB_Name = "SelfTest"
' What only a real Excel can show, step by step on scratch workbooks, and the record of it. A step that fails stops no other.
Option Explicit
Option Private Module

Private Const LONG_ARRAY As Long = 70000 ' more rows than the 65,536 at which some of Excel's interfaces stop

Private scratch As Workbook
Private figures As Variant

Public Sub RunSelfTest()
    Dim excel As String, result As Variant, reason As String, steps As Variant, folder As String, outcomes() As Variant, i As Long
    excel = "Excel " & Application.Version & " build " & Application.Build & ", " & Application.OperatingSystem & ", " & DLL_NAME
    If Not CallPython(SERVICES, "selftest_steps", Array(), steps, reason) Then
        If reason <> STOPPED Then RecordNoStart excel, reason
        Refuse reason
    End If
    folder = Service("scratch_folder", Array())
    ReDim outcomes(LBound(steps) To UBound(steps))
    figures = ""
    Application.EnableEvents = False
    Application.DisplayAlerts = False
    For i = LBound(steps) To UBound(steps)
        Application.EnableCancelKey = xlErrorHandler
        Application.StatusBar = "wtls_xl self-test: " & steps(i)
        outcomes(i) = FailureOfStep(steps(i), folder)
        CloseScratch
        If Interrupted Then Exit For
    Next i
    Service "discard", Array(folder)
    result = Service("write_record", Array(excel, outcomes, figures)) ' the verdict and the file
    MsgBox result(0) & vbLf & vbLf & "The record holds none of your data, and can be sent to us as it is. It is " & result(1), IIf(Left$(result(0), 6) = "PASSED", vbInformation, vbCritical), TITLE
    Workbooks.Open result(1), 0
End Sub

' Empty, or Excel's own error.
Private Function FailureOfStep(ByVal stepName As String, ByVal folder As String) As String
    Dim path As String
    On Error GoTo Failed
    path = Service("selftest_workbook", Array(stepName, folder))
    Application.EnableEvents = stepName = "repair on opening"
    Select Case stepName
        Case "link repair", "repair on opening", "saved link": Set scratch = Workbooks.Open(path, 0)
        Case Else: Set scratch = Workbooks.Add(path)
    End Select
    Application.EnableEvents = False
    If stepName <> "repair on opening" Then RequireRepaired scratch
    Application.CalculateFull
    Select Case stepName
        Case "reference cases": ReadFigures
        Case "link repair", "repair on opening": Expect NamedCells(scratch, "selftest_result").Value2, Service("version", Array()), "the relinked formula"
        Case "Insert fit": FitBesideTable
        Case "phi chart", "fit chart": DrawCharts stepName
        Case "certificate and PDF": Service "check_pdf", Array(Published(scratch, True, folder & Application.PathSeparator & "issued.xlsx", False))
        Case "long array": ReturnLongArray
        Case "saved link": SaveWithLink folder & Application.PathSeparator & "linked.xlsx"
        Case "function help": FailureOfStep = FailureOfHelp()
        Case Else: CompareWithSaved path
    End Select
    Exit Function
Failed:
    FailureOfStep = ErrorText(Err.Description, Err.Source, Err.Number)
End Function

Private Sub CloseScratch()
    On Error Resume Next
    If Not scratch Is Nothing Then scratch.Close False
    Set scratch = Nothing
End Sub

Private Sub Expect(ByVal found As Variant, ByVal wanted As Variant, ByVal what As String)
    If IsError(found) Then Refuse what & " gives the error value " & CLng(found) & "."
    If found <> wanted Then Refuse what & " gives " & found & ", not " & wanted & "."
End Sub

Private Sub ReadFigures()
    Dim verdict As Variant
    figures = CellValues(NamedCells(scratch, "selftest_obtained"))
    verdict = NamedCells(scratch, "selftest_verdict").Value2
    If Left$(verdict, 6) <> "PASSED" Then Refuse verdict
End Sub

Private Sub CompareWithSaved(ByVal path As String)
    Dim sheet As Worksheet, used As Range
    For Each sheet In scratch.Worksheets
        Set used = sheet.UsedRange
        Service "compare_with_saved", Array(path, sheet.Name, CellValues(sheet.Range("A1").Resize(used.Row + used.Rows.Count, used.Column + used.Columns.Count)))
    Next sheet
End Sub

Private Sub SelectTable()
    scratch.Worksheets(1).Activate
    scratch.Worksheets(1).Range("A1").Select
End Sub

Private Sub FitBesideTable()
    Dim sheet As Worksheet
    Set sheet = scratch.Worksheets(1)
    SelectTable
    InsertFit
    RequireNoErrors sheet, "The inserted fit is wrong"
    Expect sheet.Range("G2").Value2, WTLS_SLOPE(sheet.Range("A2:A6"), sheet.Range("B2:B6"), sheet.Range("C2:C6"), sheet.Range("D2:D6")), "the inserted slope"
    Expect Left$(sheet.Range("F14").Value2, 2), "OK", "the fit's status"
End Sub

Private Sub SaveWithLink(ByVal path As String)
    scratch.Worksheets(1).Range("F1").Formula = "=WTLS_VERSION()"
    scratch.SaveCopyAs path
    Service "check_link", Array(path)
    CloseScratch
    Set scratch = Workbooks.Open(path, 0) ' with events off, so that nothing repairs it
    Application.CalculateFull
    Expect scratch.Worksheets(1).Range("F1").Value2, Service("version", Array()), "the reopened formula"
End Sub

Private Sub DrawCharts(ByVal stepName As String)
    Dim sheet As Worksheet
    SelectTable
    If stepName = "phi chart" Then DrawPhiChart
    If stepName = "fit chart" Then DrawFitChart
    Set sheet = scratch.Worksheets(2)
    RequireNoErrors sheet, "The chart's sheet is wrong"
    Expect Left$(sheet.Range("A1").Value2, 2), "OK", "the chart's status"
    Expect sheet.ChartObjects.Count, 2, "counting the charts"
End Sub

Private Sub ReturnLongArray()
    Dim cell As Range
    Set cell = scratch.Worksheets(1).Range("F1")
    cell.FormulaArray = "=INDEX(WTLS_PHI(A2:A6,B2:B6,C2:C6,D2:D6,,0,2," & LONG_ARRAY & ")," & (LONG_ARRAY + 1) & ",1)"
    Application.Calculate
    Expect cell.Value2, 2, "the last row of the array"
End Sub

' Without Python no record can be written, so it is shown in a new workbook. A reason's first line names no folder.
Private Sub RecordNoStart(ByVal excel As String, ByVal reason As String)
    Dim sheet As Worksheet
    Set sheet = Workbooks.Add.Worksheets(1)
    PutText sheet.Range("A1"), "wtls_xl self-test: FAILED at the start of Python. This can be sent to us as it is."
    PutText sheet.Range("A2"), excel
    PutText sheet.Range("A3"), Split(reason, vbLf)(0)
End Sub
