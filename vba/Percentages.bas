Attribute VB_Name = "Percentages"
' A cell that shows 0.02 % holds 0.0002. Where a function expects per cent, it gets what the cell shows, as from a file.
Option Explicit
Option Private Module

' The argument as it is, or its values with each such cell as the text "0.02 %".
Public Function PercentAsShown(ByVal argument As Variant) As Variant
    Dim shown As Variant
    If Not IsObject(argument) Then
        PercentAsShown = argument
        Exit Function
    End If
    On Error GoTo Failed
    If argument.Areas.Count = 1 Then shown = ShownValues(UsedPart(argument))
    If IsEmpty(shown) Then Set PercentAsShown = argument Else PercentAsShown = shown
    Exit Function
Failed:
    If IsEsc(Err.Number) Then Resume
    PercentAsShown = ErrorValue()
End Function

' Empty if no cell shows a percentage. A sensitivity of 5 % is the factor 0.05, and stays so.
Public Function ShownValues(ByVal block As Range) As Variant
    Dim values As Variant, found As Boolean, factors As Long, i As Long, j As Long
    values = CellValues(block)
    If Not IsArray(values) Then
        If ShowsPercent(block) Then ShownValues = PercentText(values)
        Exit Function
    End If
    For i = 1 To UBound(values, 1)
        For j = 1 To UBound(values, 2)
            If VarType(values(i, j)) = vbDouble Then
                If ShowsPercent(block.Cells(i, j)) Then
                    If Not found Then factors = SensitivityColumn(values)
                    If j <> factors Then values(i, j) = PercentText(values(i, j))
                    found = True
                End If
            End If
        Next j
    Next i
    If found Then ShownValues = values
End Function

Private Function SensitivityColumn(ByVal values As Variant) As Long
    Dim result As Variant, reason As String
    If Not CallPython(SERVICES, "sensitivity_column", Array(values), result, reason) Then
        If reason = STOPPED Then Err.Raise ESC_ERROR
        Refuse reason
    End If
    SensitivityColumn = result
End Function

Private Function UsedPart(ByVal block As Range) As Range
    Dim used As Range, down As Long, across As Long
    Set used = block.Worksheet.UsedRange
    down = Smaller(block.Rows.Count, used.Row + used.Rows.Count - block.Row)
    across = Smaller(block.Columns.Count, used.Column + used.Columns.Count - block.Column)
    Set UsedPart = block.Resize(Larger(1, down), Larger(1, across))
End Function

' Str$ writes a decimal point in every locale.
Private Function PercentText(ByVal fraction As Double) As String
    PercentText = Trim$(Str$(100 * fraction)) & " %"
End Function

' In a format, a % in quotes or after a backslash is only a label.
Private Function ShowsPercent(ByVal cell As Range) As Boolean
    Dim pieces As Variant, i As Long
    If VarType(cell.Value2) <> vbDouble Then Exit Function
    pieces = Split(Replace(Replace(cell.NumberFormat, "\%", ""), "_%", ""), """")
    For i = 0 To UBound(pieces) Step 2
        If InStr(pieces(i), "%") > 0 Then ShowsPercent = True
    Next i
End Function
