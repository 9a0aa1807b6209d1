Attribute VB_Name = "HopliteInputs"
' Tells Python where the inputs are, as lines of fields between tabs.
Option Explicit
Option Private Module

Private Const MOST_CELLS As Double = 10000000

' An "input" line for each input sheet, and "format" lines that say which numbers are shown as 43% or 1:30.
' If grids is given, it gets each sheet's values, in the order of the "input" lines.
Public Function DescribeInputs(Optional grids As Variant) As String
    Dim usualName As Variant, sheet As Worksheet, block As Range
    Dim lines As String, found As Long, across As Long
    For Each usualName In Split(INPUT_SHEETS, "|")
        Set sheet = FindInput(CStr(usualName))
        If Not sheet Is Nothing Then
            Set block = Filled(sheet)
            lines = lines & Join(Array("input", usualName, sheet.Name, block.Rows.Count, block.Columns.Count), vbTab) & vbLf
            If CDbl(block.Rows.Count) * block.Columns.Count <= MOST_CELLS Then
                For across = 1 To block.Columns.Count
                    lines = lines & Formats(sheet, across, 1, block.Rows.Count)
                Next
                If Not IsMissing(grids) Then grids(found) = block.Value2
                #If Mac Then
                    lines = lines & ErrorCells(block.Value2)
                #End If
            End If
            found = found + 1
        End If
    Next
    DescribeInputs = lines
End Function

' A "sheet" line for every sheet, which says whether it is a result of ours, and where the user is.
Public Function DescribeSheets() As String
    Dim sheet As Object, lines As String, activeRow As Long
    For Each sheet In ThisWorkbook.Sheets
        lines = lines & Join(Array("sheet", sheet.Name, IIf(IsResult(sheet), "1", "0")), vbTab) & vbLf
    Next
    If IsInFront() And TypeName(ActiveSheet) = "Worksheet" Then
        If Not ActiveCell Is Nothing Then activeRow = ActiveCell.Row
        lines = lines & Join(Array("active", ActiveSheet.Name, activeRow), vbTab) & vbLf
    End If
    DescribeSheets = lines
End Function

Public Function FindSheet(ByVal title As String) As Worksheet
    Dim sheet As Worksheet
    For Each sheet In ThisWorkbook.Worksheets
        If LCase$(sheet.Name) = LCase$(title) Then Set FindSheet = sheet
    Next
End Function

' A renamed sheet keeps its code name.
Private Function FindInput(ByVal usualName As String) As Worksheet
    Dim sheet As Worksheet, found As Worksheet
    Set found = FindSheet(usualName)
    If found Is Nothing Then
        For Each sheet In ThisWorkbook.Worksheets
            If sheet.CodeName = "Input" & Replace(usualName, " ", "") Then Set found = sheet
        Next
    End If
    Set FindInput = found
End Function

Public Function InputTitles() As Collection
    Dim usualName As Variant, sheet As Worksheet, titles As Collection
    Set titles = New Collection
    For Each usualName In Split(INPUT_SHEETS, "|")
        Set sheet = FindInput(CStr(usualName))
        If Not sheet Is Nothing Then titles.Add sheet.Name
    Next
    Set InputTitles = titles
End Function

' Of a sheet in this workbook.
Public Function IsInputSheet(ByVal sheet As Worksheet) As Boolean
    Dim usualName As Variant, title As String, inCode As String
    title = sheet.Name
    inCode = sheet.CodeName
    For Each usualName In Split(INPUT_SHEETS, "|")
        If LCase$(title) = LCase$(usualName) Or inCode = "Input" & Replace(usualName, " ", "") Then
            If FindInput(CStr(usualName)).Name = title Then IsInputSheet = True
        End If
    Next
End Function

' The mark holds the sheet's title, so a copy that the user keeps under any other title is the user's own.
Private Function IsResult(ByVal sheet As Object) As Boolean
    Dim defined As Object
    If TypeName(sheet) <> "Worksheet" Then Exit Function
    For Each defined In sheet.Names
        If Right$(defined.Name, Len(RESULT_MARK)) = RESULT_MARK Then
            IsResult = (LCase$(defined.RefersTo) = LCase$("=""" & sheet.Name & """"))
        End If
    Next
End Function

' From A1 to about the last cell with a value, and never one cell. Formatting alone may reach the sheet's end.
Private Function Filled(ByVal sheet As Worksheet) As Range
    Dim lastRow As Long, lastColumn As Long, known As Long, middle As Long
    lastRow = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - 1
    lastColumn = sheet.UsedRange.Column + sheet.UsedRange.Columns.Count - 1
    Do While lastRow - known > 64
        middle = (known + lastRow) \ 2
        If HasValues(sheet, middle + 1, 1, lastRow, lastColumn) Then known = middle Else lastRow = middle
    Loop
    known = 0
    Do While lastColumn - known > 16
        middle = (known + lastColumn) \ 2
        If HasValues(sheet, 1, middle + 1, lastRow, lastColumn) Then known = middle Else lastColumn = middle
    Loop
    If lastRow < 2 Then lastRow = 2
    If lastColumn < 2 Then lastColumn = 2
    Set Filled = sheet.Range(sheet.Cells(1, 1), sheet.Cells(lastRow, lastColumn))
End Function

Private Function HasValues(ByVal sheet As Worksheet, ByVal firstRow As Long, ByVal firstColumn As Long, _
        ByVal lastRow As Long, ByVal lastColumn As Long) As Boolean
    Dim block As Range
    Set block = sheet.Range(sheet.Cells(firstRow, firstColumn), sheet.Cells(lastRow, lastColumn))
    HasValues = Application.WorksheetFunction.CountA(block) > 0
End Function

' On a Mac, Python must read around these: AppleScript drops them from a block, or crashes Excel.
Private Function ErrorCells(ByVal values As Variant) As String
    Dim down As Long, across As Long, lines As String
    For down = 1 To UBound(values, 1)
        For across = 1 To UBound(values, 2)
            If IsError(values(down, across)) Then lines = lines & Join(Array("error", down, across), vbTab) & vbLf
        Next
    Next
    ErrorCells = lines
End Function

' Halves a column until each part has one number format, so that no column is read cell by cell.
Private Function Formats(ByVal sheet As Worksheet, ByVal across As Long, ByVal firstRow As Long, _
        ByVal lastRow As Long) As String
    Dim block As Range, code As Variant, middle As Long
    Set block = sheet.Range(sheet.Cells(firstRow, across), sheet.Cells(lastRow, across))
    If Application.WorksheetFunction.Count(block) = 0 Then Exit Function
    code = block.NumberFormat
    If IsNull(code) Then
        middle = (firstRow + lastRow) \ 2
        Formats = Formats(sheet, across, firstRow, middle) & Formats(sheet, across, middle + 1, lastRow)
    ElseIf code <> "General" Then
        Formats = Join(Array("format", across, firstRow, lastRow, Replace(code, vbLf, " ")), vbTab) & vbLf
    End If
End Function
