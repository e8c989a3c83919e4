Attribute VB_Name = "SelectedTable"
' The table that the user has selected, and new sheets that refer to it.
Option Explicit
Option Private Module

Private Const SAMPLE_ROWS As Long = 300

Public Type Table
    Whole As Range
    Parts(0 To 5) As Range ' x, u(x), y, u(y), rho, k; Nothing for one that is absent
    Formulas(0 To 4) As String ' for each of DATA, with {0} to {5} for those parts
    XTitle As String
    YTitle As String
End Type

' False if the user declines the reading of the columns.
Public Function ReadSelection(ByRef data As Table) As Boolean
    Dim block As Range, sample As Range, found As Variant, replies As String, lastRow As Long, i As Long
    If TypeName(Selection) <> "Range" Then Refuse "Select the table of x, u(x), y and u(y) first."
    Set block = Selection
    If block.Areas.Count > 1 Then Refuse "Select the table as one block of cells."
    If block.CountLarge = 1 Then Set block = RegionOf(block)
    If block.Rows.Count > 5000 Then Set block = Application.Intersect(block, block.Worksheet.UsedRange)
    If block Is Nothing Then Refuse "The selected cells are empty. Select the table of x, u(x), y and u(y)."
    Set sample = block.Resize(Smaller(block.Rows.Count, SAMPLE_ROWS), Smaller(block.Columns.Count, 200))
    found = AfterQuestions("table_layout", Array(CellValues(sample), FormatsOf(sample), ""), replies) ' see wtls_xl/files/selection.py
    If IsEmpty(found) Then Exit Function
    If found(15) <> "" Then
        If Not Agrees(found(15)) Then Exit Function
    End If
    Set data.Whole = block
    lastRow = IIf(found(12) > 0, found(12), block.Rows.Count)
    For i = 0 To 5
        If found(i) > 0 Then Set data.Parts(i) = block.Cells(found(11) + 1, found(i)).Resize(lastRow - found(11), 1)
        If i < 5 Then data.Formulas(i) = found(6 + i)
    Next i
    data.XTitle = found(13)
    data.YTitle = found(14)
    ReadSelection = True
End Function

' CurrentRegion cannot be used on a protected sheet, so there the block grows until only empty cells surround it.
Private Function RegionOf(ByVal cell As Range) As Range
    Dim sheet As Worksheet, edges As Variant, side As Long, unchanged As Long, beyond As Long, limits As Variant
    Set sheet = cell.Worksheet
    If Not sheet.ProtectContents Then
        Set RegionOf = cell.CurrentRegion
        Exit Function
    End If
    edges = Array(cell.Row, cell.Column, cell.Row, cell.Column) ' top, left, bottom, right
    limits = Array(1, 1, sheet.Rows.Count, sheet.Columns.Count)
    Do While unchanged < 4
        unchanged = unchanged + 1
        Do While edges(side) <> limits(side)
            beyond = edges(side) + IIf(side < 2, -1, 1)
            If Application.WorksheetFunction.CountA(Strip(sheet, edges, side, beyond)) = 0 Then Exit Do
            edges(side) = beyond
            unchanged = 0
        Loop
        side = (side + 1) Mod 4
    Loop
    Set RegionOf = sheet.Range(sheet.Cells(edges(0), edges(1)), sheet.Cells(edges(2), edges(3)))
End Function

Private Function Strip(ByVal sheet As Worksheet, ByVal edges As Variant, ByVal side As Long, ByVal beyond As Long) As Range
    If side Mod 2 = 0 Then
        Set Strip = sheet.Range(sheet.Cells(beyond, edges(1)), sheet.Cells(beyond, edges(3)))
    Else
        Set Strip = sheet.Range(sheet.Cells(edges(0), beyond), sheet.Cells(edges(2), beyond))
    End If
End Function

' The number format of each column's middle number, which tells dates and percentages from other numbers.
Private Function FormatsOf(ByVal block As Range) As Variant
    Dim formats() As Variant, row As Long, i As Long
    ReDim formats(0 To block.Columns.Count - 1)
    For i = 1 To block.Columns.Count
        row = (block.Rows.Count + 1) \ 2
        Do While VarType(block.Cells(row, i).Value2) <> vbDouble And row < block.Rows.Count
            row = row + 1
        Loop
        Do While VarType(block.Cells(row, i).Value2) <> vbDouble And row > 1
            row = row - 1
        Loop
        formats(i - 1) = block.Cells(row, i).NumberFormat
    Next i
    FormatsOf = formats
End Function

' One of DATA for a formula on the given sheet. Another sheet gets names, since an array formula may have only 255 characters.
Public Function DataArgument(ByRef data As Table, ByVal sheet As Worksheet, ByVal index As Long) As String
    Dim labels As Variant, i As Long, text As String
    labels = Array("data_x", "data_ux", "data_y", "data_uy", "data_rho", "data_k")
    text = data.Formulas(index)
    For i = 0 To 5
        If InStr(text, "{" & i & "}") > 0 Then
            If sheet.Name = data.Whole.Worksheet.Name Then
                labels(i) = data.Parts(i).Address
            Else
                sheet.Names.Add labels(i), "=" & FullAddress(data.Parts(i))
            End If
            text = Replace(text, "{" & i & "}", labels(i))
        End If
    Next i
    DataArgument = text
End Function

' All five places of DATA.
Public Function DataArguments(ByRef data As Table, ByVal sheet As Worksheet) As String
    Dim i As Long, text As String
    text = DataArgument(data, sheet, 0)
    For i = 1 To 4
        text = text & "," & DataArgument(data, sheet, i)
    Next i
    DataArguments = text
End Function

Public Function NewSheet(ByRef data As Table, ByVal baseName As String) As Worksheet
    Dim book As Workbook, sheet As Worksheet, candidate As String, number As Long
    Set book = data.Whole.Worksheet.Parent
    If book.ProtectStructure Then Refuse "No sheet can be added to this workbook. Choose Review > Protect Workbook to unprotect it."
    candidate = baseName
    number = 1
    Do While HasSheet(book, candidate)
        number = number + 1
        candidate = baseName & " " & number
    Loop
    Set sheet = book.Worksheets.Add(After:=data.Whole.Worksheet)
    sheet.Name = candidate
    sheet.Range("A:Z").ColumnWidth = 13
    Set NewSheet = sheet
End Function

Private Function HasSheet(ByVal book As Workbook, ByVal sheetName As String) As Boolean
    On Error Resume Next
    HasSheet = book.Sheets(sheetName).Name <> ""
End Function
