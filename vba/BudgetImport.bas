Attribute VB_Name = "BudgetImport"
' A laboratory's own budget, brought into a new workbook from the template. Its own sheet is not changed.
Option Explicit
Option Private Module

Private Const MOST_ROWS As Long = 200
Private Const MOST_COLUMNS As Long = 40

Public Sub ImportBudget()
    Dim block As Range, values As Variant, formats As Variant, question As Variant, replies As String, agreed As Boolean, folder As String, written As Variant
    If TypeName(Selection) <> "Range" Then Refuse "Select the budget first, with its header and its totals."
    Set block = Selection
    If block.Areas.Count > 1 Then Refuse "Select the budget as one block of cells."
    If block.CountLarge = 1 Then Set block = block.Worksheet.UsedRange
    Set block = Application.Intersect(block, block.Worksheet.UsedRange)
    If block Is Nothing Then Refuse "The selected cells are empty. Select the budget, with its header and its totals."
    If block.Rows.Count > MOST_ROWS Or block.Columns.Count > MOST_COLUMNS Then Refuse "Select only the budget: up to " & MOST_ROWS & " rows and " & MOST_COLUMNS & " columns."
    values = CellValues(block)
    formats = FormatOfEachCell(block)
    question = AfterQuestions("budget_question", Array(values, formats, block.Row, ""), replies)
    If IsEmpty(question) Then Exit Sub
    If question(0) Then agreed = Agrees(question(1))
    folder = Service("scratch_folder", Array())
    written = Service("write_budget", Array(values, formats, block.Row, agreed, folder, replies))
    RequireRepaired Workbooks.Add(written(0))
    Service "discard", Array(folder)
    MsgBox written(1), vbInformation, TITLE
End Sub

' A format tells 0.05 % from 0.0005.
Private Function FormatOfEachCell(ByVal block As Range) As Variant
    Dim formats() As Variant, row As Long, column As Long
    ReDim formats(1 To block.Rows.Count, 1 To block.Columns.Count)
    For row = 1 To block.Rows.Count
        For column = 1 To block.Columns.Count
            formats(row, column) = block.Cells(row, column).NumberFormat
        Next column
    Next row
    FormatOfEachCell = formats
End Function
