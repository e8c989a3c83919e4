Attribute VB_Name = "LinkRepair"
' Makes a workbook's formulas call this copy of the add-in.
'
' Unless the add-in is in XLSTART, Excel saves its path with each formula, so a workbook may point to a file that is not here.
' Formulas that another program wrote may show #NAME? until they are entered again; ours carry a name that asks for it.
' Excel refuses much just after Enable Editing, and on a protected sheet, so a repair that fails is tried again.
Option Explicit
Option Private Module

Private Const UNLINKED As String = "wtls_unlinked"
Private Const NOT_LOADED As String = "add-in is not loaded" ' what our status cells make of #NAME?
Private Const QUIET_TRIES As Long = 2

Private waiting As Collection ' the failed tries of each workbook that is not yet repaired, by its name

' When a workbook opens. That must never fail on our account.
Public Sub RepairOnOpening(ByVal book As Workbook)
    On Error Resume Next
    SetTries book, 0
    If RepairLinks(book) <> "" Then SetTries book, 1
End Sub

' Whenever the user turns to a workbook. It says once that it stays broken, and then tries only if always is True.
Public Sub RepairAgain(ByVal book As Workbook, ByVal always As Boolean)
    Dim tries As Long, reason As String
    On Error Resume Next
    tries = TriesOf(book)
    If tries = 0 Or (tries > QUIET_TRIES And Not always) Then Exit Sub
    reason = RepairLinks(book)
    SetTries book, IIf(reason = "", 0, tries + 1)
    If reason <> "" And tries = QUIET_TRIES Then MsgBox Unrepaired(book, reason), vbExclamation, TITLE
End Sub

' For a command that relies on the formulas.
Public Sub RequireRepaired(ByVal book As Workbook)
    Dim reason As String
    reason = RepairLinks(book)
    If reason = STOPPED Then Refuse STOPPED
    If reason <> "" Then Refuse Unrepaired(book, reason)
    SetTries book, 0
End Sub

' Empty, or why it failed.
Public Function RepairLinks(ByVal book As Workbook) As String
    Dim wasSaved As Boolean, isMarked As Boolean, isUnlinked As Boolean, isChanged As Boolean, sheet As Worksheet
    Dim calculation As Long, events As Boolean, cancelKey As Long
    events = Application.EnableEvents
    cancelKey = Application.EnableCancelKey
    On Error GoTo Failed
    If book.IsAddin Then Exit Function
    Application.EnableCancelKey = xlErrorHandler
    wasSaved = book.Saved
    isChanged = Redirected(book)
    isMarked = HasMarker(book)
    isUnlinked = isMarked Or SaysNotLoaded(book)
    For Each sheet In book.Worksheets
        If NeedsEntering(sheet, isUnlinked) Then
            If calculation = 0 Then calculation = Application.Calculation
            Application.Calculation = xlCalculationManual
            Application.EnableEvents = False
            EnterAllAgain sheet
            isChanged = True
        End If
    Next sheet
    If isChanged Then Application.Calculate ' under manual calculation nothing else would
    If isMarked Then book.Names(UNLINKED).Delete
    GoTo Restore
Failed:
    RepairLinks = ErrorText(Err.Description, Err.Source, Err.Number)
    Resume Restore
Restore:
    On Error Resume Next
    Application.EnableCancelKey = xlDisabled
    Application.EnableEvents = events
    If calculation <> 0 Then Application.Calculation = calculation
    If wasSaved Then book.Saved = True
    Application.EnableCancelKey = cancelKey
End Function

Private Function Unrepaired(ByVal book As Workbook, ByVal reason As String) As String
    Unrepaired = "The formulas of " & book.Name & " could not be linked to wtls_xl on this PC, so they may show old results or errors: " & reason & vbLf & vbLf & _
        "If a sheet is protected, unprotect it and switch to another sheet: the repair is then tried again. Or choose Data > Edit Links > Change Source."
End Function

Private Function TriesOf(ByVal book As Workbook) As Long
    If waiting Is Nothing Then Exit Function
    On Error Resume Next ' it is not waiting
    TriesOf = waiting(book.Name)
End Function

Private Sub SetTries(ByVal book As Workbook, ByVal tries As Long)
    If waiting Is Nothing Then Set waiting = New Collection
    If TriesOf(book) > 0 Then waiting.Remove book.Name
    If tries > 0 Then waiting.Add tries, book.Name
End Sub

Private Function Redirected(ByVal book As Workbook) As Boolean
    Dim sources As Variant, source As Variant, path As String
    sources = book.LinkSources(xlExcelLinks)
    If Not IsArray(sources) Then Exit Function
    For Each source In sources
        path = LCase$(Replace(source, "/", "\"))
        If Mid$(path, InStrRev(path, "\") + 1) = "wtls_xl.xlam" And path <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            Redirected = True
        End If
    Next source
End Function

' Counting the names first raises the error of a workbook that is not ready, which a missing name would hide.
Private Function HasMarker(ByVal book As Workbook) As Boolean
    If book.Names.Count = 0 Then Exit Function
    On Error Resume Next
    HasMarker = book.Names(UNLINKED).Name <> ""
End Function

' Our templates hide each #NAME? behind IFERROR, and say in one status cell that there are some.
Private Function SaysNotLoaded(ByVal book As Workbook) As Boolean
    Dim sheet As Worksheet, count As Double
    On Error Resume Next
    For Each sheet In book.Worksheets
        count = count + Application.WorksheetFunction.CountIf(sheet.UsedRange, "*wtls_xl " & NOT_LOADED & "*")
    Next sheet
    SaysNotLoaded = count > 0
End Function

' Excel's own COUNTIF and Find do the looking, so someone else's large workbook costs next to nothing.
Private Function NeedsEntering(ByVal sheet As Worksheet, ByVal isUnlinked As Boolean) As Boolean
    Dim cell As Variant
    If Not isUnlinked Then
        If Not MayShowUnknownName(sheet) Then Exit Function
    End If
    For Each cell In OurCells(sheet)
        ' Where entering is not possible, only a formula that shows it is broken counts.
        NeedsEntering = isUnlinked And Not sheet.ProtectContents
        If IsError(cell.Value2) Then
            NeedsEntering = NeedsEntering Or CLng(cell.Value2) = xlErrName
        ElseIf InStr(cell.Value2, NOT_LOADED) > 0 Then
            NeedsEntering = True
        End If
        If NeedsEntering Then Exit Function
    Next cell
End Function

Private Function MayShowUnknownName(ByVal sheet As Worksheet) As Boolean
    MayShowUnknownName = True
    On Error Resume Next
    MayShowUnknownName = Application.WorksheetFunction.CountIf(sheet.UsedRange, CVErr(xlErrName)) > 0
End Function

' Each of our formulas once. An array formula may fill thousands of cells, and its first stands for them all.
Private Function OurCells(ByVal sheet As Worksheet) As Collection
    Dim found As New Collection, areas As New Collection, word As Variant
    For Each word In Array("WTLS_", "YORK_FIT")
        areas.Add sheet.UsedRange
        Do While areas.Count > 0
            SearchArea areas(1), word, found, areas
            areas.Remove 1
        Loop
    Next word
    Set OurCells = found
End Function

' At an array formula it stops, and leaves what lies around that array to be searched.
Private Sub SearchArea(ByVal area As Range, ByVal word As String, ByVal found As Collection, ByVal areas As Collection)
    Dim cell As Range, first As String
    If area.Rows.Count = 1 And area.Columns.Count = 1 Then ' Find would search the whole sheet
        If InStr(1, area.Formula, word, vbTextCompare) > 0 Then AddOnce found, area
        Exit Sub
    End If
    Set cell = area.Find(What:=word, LookIn:=xlFormulas, LookAt:=xlPart, MatchCase:=False)
    If Not cell Is Nothing Then first = cell.Address
    Do Until cell Is Nothing
        AddOnce found, cell
        If cell.HasArray Then
            AddAround area, cell.CurrentArray, areas
            Exit Sub
        End If
        Set cell = area.FindNext(cell)
        If Not cell Is Nothing Then
            If cell.Address = first Then Set cell = Nothing
        End If
    Loop
End Sub

Private Sub AddOnce(ByVal found As Collection, ByVal cell As Range)
    If Not cell.HasFormula Then Exit Sub
    If cell.HasArray Then Set cell = cell.CurrentArray.Cells(1, 1)
    On Error Resume Next ' it is there already
    found.Add cell, cell.Address
End Sub

' The parts of an area above, below, left and right of a block that overlaps it.
Private Sub AddAround(ByVal area As Range, ByVal block As Range, ByVal areas As Collection)
    Dim top As Long, below As Long, bottom As Long, beyond As Long
    bottom = area.Row + area.Rows.Count
    beyond = area.Column + area.Columns.Count
    top = Larger(area.Row, block.Row)
    below = Smaller(bottom, block.Row + block.Rows.Count)
    AddArea areas, area.Worksheet, area.Row, top, area.Column, beyond
    AddArea areas, area.Worksheet, below, bottom, area.Column, beyond
    AddArea areas, area.Worksheet, top, below, area.Column, block.Column
    AddArea areas, area.Worksheet, top, below, block.Column + block.Columns.Count, beyond
End Sub

Private Sub AddArea(ByVal areas As Collection, ByVal sheet As Worksheet, ByVal top As Long, ByVal below As Long, ByVal first As Long, ByVal beyond As Long)
    If below > top And beyond > first Then areas.Add sheet.Cells(top, first).Resize(below - top, beyond - first)
End Sub

Private Sub EnterAllAgain(ByVal sheet As Worksheet)
    Dim cell As Variant
    If sheet.ProtectContents Then Refuse "the sheet " & sheet.Name & " is protected."
    For Each cell In OurCells(sheet)
        EnterAgain cell
    Next cell
End Sub

' Late bound, since Excel 2016 has no Formula2. Where there is one, Formula would stop a result from spilling.
Private Sub EnterAgain(ByVal cell As Object)
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = cell.FormulaArray
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = cell.Formula2
    Else
        cell.Formula = cell.Formula
    End If
End Sub

Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = cell.Formula2 <> ""
End Function
