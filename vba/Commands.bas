Attribute VB_Name = "Commands"
' What the ribbon's commands share. A command refuses by raising an error, which Ribbon shows.
Option Explicit
Option Private Module

Public Const TITLE As String = "wtls_xl"

Public Sub Refuse(ByVal reason As String)
    Err.Raise vbObjectError + 1, TITLE, reason
End Sub

' Call a function of wtls_xl/addin/services.py. After Esc, only that which tidies up.
Public Function Service(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim result As Variant, reason As String
    If Interrupted And functionName <> "discard" Then Refuse STOPPED
    If Not CallPython(SERVICES, functionName, arguments, result, reason) Then Refuse reason
    Service = result
End Function

Public Function Agrees(ByVal question As String) As Boolean
    Agrees = MsgBox(question, vbQuestion + vbYesNo + vbDefaultButton2, TITLE) = vbYes
End Function

' Call a service until it gives an array. As long as it gives text, that is a question, and the replies are its last argument.
' Empty if the user cancels.
Public Function AfterQuestions(ByVal functionName As String, ByVal arguments As Variant, ByRef replies As String) As Variant
    Dim result As Variant, reply As String
    Do
        arguments(UBound(arguments)) = replies
        result = Service(functionName, arguments)
        If IsArray(result) Then Exit Do
        reply = InputBox(result, TITLE)
        If reply = "" Then Exit Function
        replies = replies & reply & vbLf
    Loop
    AfterQuestions = result
End Function

' Nothing if the workbook has no such name.
Public Function NamedCells(ByVal book As Workbook, ByVal rangeName As String) As Range
    On Error Resume Next
    Set NamedCells = book.Names(rangeName).RefersToRange
End Function

' It reads the values, which protection does not hinder. If it cannot, that is an error too, and never a pass.
Public Sub RequireNoErrors(ByVal sheet As Worksheet, ByVal what As String)
    Dim used As Range, values As Variant, i As Long, j As Long
    Set used = sheet.UsedRange.Resize(sheet.UsedRange.Rows.Count + 1)
    values = CellValues(used)
    For i = 1 To UBound(values, 1)
        For j = 1 To UBound(values, 2)
            If IsError(values(i, j)) Then Refuse what & ": " & used.Cells(i, j).Address(False, False) & " shows an error."
        Next j
    Next i
End Sub

' Our own refusal as it is, and any other error with Excel's number for it.
Public Function ErrorText(ByVal description As String, ByVal source As String, ByVal number As Long) As String
    ErrorText = description & IIf(source = TITLE, "", " (error " & number & ")")
    If IsEsc(number) Then ErrorText = STOPPED
End Function

Public Sub PutText(ByVal cell As Range, ByVal text As String)
    cell.Value = "'" & text
End Sub

' A sheet's name and a range's address, as a formula needs them.
Public Function FullAddress(ByVal block As Range) As String
    FullAddress = "'" & Replace(block.Worksheet.Name, "'", "''") & "'!" & block.Address
End Function
