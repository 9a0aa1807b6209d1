Attribute VB_Name = "HopliteWatch"
' The inputs as the formulas last read them, and whether they must be read again.
'
' They are read once in each calculation, and compared. A hidden cell, the stamp, tells one calculation from
' the next: it draws a random number each time, and names every input sheet, so that Excel calculates it after
' them. Whenever there is a doubt, each formula reads them for itself: that is slower, and never stale.
Option Explicit
Option Private Module

Private Const STAMP_CELL As String = "D1"

Private lines As String
Private grids As Variant
Private edition As Long
Private isCurrent As Boolean
Private lastStamp As Double
Private firstStamp As Double
Private firstEdition As Long
Private isRepeating As Boolean

' A number that changes when the inputs do.
Public Function InputsEdition(ByVal isOwnCell As Boolean) As Long
    Dim stamp As Double, endWillBeTold As Boolean
    stamp = StampValue()
    endWillBeTold = isOwnCell And stamp > 0 And Application.EnableEvents
    If Not (isCurrent And endWillBeTold And stamp = lastStamp) Then
        ReadInputs
        If endWillBeTold And stamp <> lastStamp Then isCurrent = StampIsSound()
        If stamp > 0 Then lastStamp = stamp
    End If
    If endWillBeTold And firstEdition = 0 Then
        firstStamp = stamp
        firstEdition = edition
    End If
    InputsEdition = edition
End Function

Public Function InputsForPython() As Variant
    InputsForPython = Array(lines, grids)
End Function

Private Sub ReadInputs()
    Dim newLines As String, newGrids As Variant, at As Long, isSame As Boolean
    isCurrent = False
    ReDim newGrids(0 To UBound(Split(INPUT_SHEETS, "|")))
    newLines = DescribeInputs(newGrids)
    ' The lines hold each grid's size.
    isSame = (edition > 0 And newLines = lines)
    For at = 0 To UBound(newGrids)
        If isSame And IsArray(newGrids(at)) Then isSame = SameCells(newGrids(at), grids(at))
    Next
    If isSame Then Exit Sub
    lines = newLines
    grids = newGrids
    edition = edition + 1
End Sub

Private Function SameCells(ByVal these As Variant, ByVal those As Variant) As Boolean
    Dim down As Long, across As Long
    For across = 1 To UBound(these, 2)
        For down = 1 To UBound(these, 1)
            If Not SameValue(these(down, across), those(down, across)) Then Exit Function
        Next
    Next
    SameCells = True
End Function

' To VBA, a blank equals 0 and "", TRUE equals -1, and errors cannot be compared.
Public Function SameValue(ByVal this As Variant, ByVal that As Variant) As Boolean
    If VarType(this) <> VarType(that) Then Exit Function
    If IsError(this) Then SameValue = (CStr(this) = CStr(that)) Else SameValue = (this = that)
End Function

Public Sub InputsMayHaveChanged()
    isCurrent = False
End Sub

' If a formula ran before the stamp and was not called again, it may have read inputs that were not ready.
Public Sub CalculationEnded()
    Dim used As Long
    used = firstEdition
    firstEdition = 0
    isCurrent = False
    lastStamp = StampValue()
    If used > 0 And lastStamp <> firstStamp Then RepeatIfChanged used
End Sub

' Excel does not calculate when a format changes, though 5 shown as 500% is another input.
Public Sub SheetLeft(ByVal sheet As Object)
    If edition = 0 Or TypeName(sheet) <> "Worksheet" Then Exit Sub
    If Application.Calculation <> xlCalculationManual And IsInputSheet(sheet) Then RepeatIfChanged edition
End Sub

Private Sub RepeatIfChanged(ByVal used As Long)
    If isRepeating Then Exit Sub
    isRepeating = True
    On Error GoTo Failed
    ReadInputs
    If edition <> used Then Application.Calculate
Failed:
    isRepeating = False
End Sub

Private Function StampCell() As Range
    On Error GoTo NoSheet
    Set StampCell = ThisWorkbook.Worksheets(SETTINGS_SHEET).Range(STAMP_CELL)
NoSheet:
End Function

' 0 if it is missing, or not yet calculated.
Private Function StampValue() As Double
    Dim cell As Range, found As Variant
    Set cell = StampCell()
    If cell Is Nothing Then Exit Function
    found = cell.Value2
    If VarType(found) = vbDouble Then StampValue = found
End Function

' It is not, once an input sheet has been made anew.
Private Function StampIsSound() As Boolean
    Dim typed As String, title As Variant
    typed = Replace(StampCell().Formula, "'", "")
    If Left$(typed, 7) <> "=RAND()" Then Exit Function
    For Each title In InputTitles()
        If InStr(typed, "," & Replace(title, "'", "") & "!") = 0 Then Exit Function
    Next
    StampIsSound = True
End Function

Public Sub MendStamp()
    Dim typed As String, title As Variant, wasSaved As Boolean
    ' Without it, as on a protected sheet, formulas are only slower.
    On Error GoTo Failed
    If StampIsSound() Then Exit Sub
    For Each title In InputTitles()
        typed = typed & ",'" & Replace(title, "'", "''") & "'!$1:$1048576"
    Next
    wasSaved = ThisWorkbook.Saved
    StampCell().Formula = "=RAND()+0*COUNTA(0" & typed & ")"
    ThisWorkbook.Saved = wasSaved
Failed:
End Sub
