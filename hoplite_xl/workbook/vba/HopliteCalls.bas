Attribute VB_Name = "HopliteCalls"
' A formula's cell and arguments, and the reason for its error.
Option Explicit
Option Private Module

Private Const NO_FORMULAS As String = "HOPLITE's formulas need Excel on Windows. On a Mac, use the buttons."

Private Const ON_INPUT_SHEET As String = "A HOPLITE formula reads the input sheets, so on one of them it " & _
    "would refer to itself. Move it to a sheet of your own."

Private reasons As Collection
Private lastReason As String

Public Function FormulaValue(ByVal formulaName As String, ByVal given As Variant) As Variant
    Dim answer As Variant
    answer = AskPython(formulaName, given)
    If IsFailure(answer) Then
        Remember Mid$(answer, 6)
        FormulaValue = CVErr(CLng(Mid$(answer, 2, 4)))
    Else
        FormulaValue = answer
    End If
End Function

Private Function AskPython(ByVal formulaName As String, ByVal given As Variant) As Variant
    #If Mac Then
        AskPython = Failing(xlErrNA, NO_FORMULAS)
    #Else
        Dim cell As Object, isOwnCell As Boolean
        On Error GoTo Failed
        Set cell = CallingCell()
        If Not cell Is Nothing Then isOwnCell = (cell.Worksheet.Parent.Name = ThisWorkbook.Name)
        If isOwnCell Then
            If IsInputSheet(cell.Worksheet) Then
                AskPython = Failing(xlErrRef, ON_INPUT_SHEET)
                Exit Function
            End If
        End If
        AskPython = AnswerTo(formulaName, given, isOwnCell)
        Exit Function
Failed:
        AskPython = Failing(xlErrValue, "Excel could not read the inputs (" & Left$(Err.Description, 200) & ").")
    #End If
End Function

' Empty if the argument was left out, and "" if it is a blank cell.
Public Function PlainValue(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        PlainValue = Empty
    ElseIf IsObject(argument) Then
        PlainValue = ValueIn(argument)
    ElseIf IsArray(argument) Then
        PlainValue = CVErr(xlErrValue)
    Else
        PlainValue = argument
    End If
End Function

Private Function ValueIn(ByVal cell As Object) As Variant
    Dim found As Variant
    If cell.Rows.Count > 1 Or cell.Columns.Count > 1 Then found = CVErr(xlErrValue) Else found = cell.Value2
    If IsEmpty(found) Then found = ""
    ValueIn = found
End Function

Private Function CallingCell() As Object
    On Error GoTo NoCaller
    If TypeName(Application.Caller) = "Range" Then Set CallingCell = Application.Caller
NoCaller:
End Function

' With the formula, so that a reason does not outlive the formula that it was for.
Private Function KeyOf(ByVal cell As Object) As String
    KeyOf = cell.Worksheet.Name & "!" & cell.Row & "," & cell.Column & cell.Cells(1, 1).Formula
End Function

Private Sub Remember(ByVal reason As String)
    Dim cell As Object
    If reasons Is Nothing Then Set reasons = New Collection
    Set cell = CallingCell()
    If cell Is Nothing Then
        lastReason = reason
    Else
        If KeptReason(KeyOf(cell)) <> "" Then reasons.Remove KeyOf(cell)
        reasons.Add reason, KeyOf(cell)
    End If
End Sub

Private Function KeptReason(ByVal key As String) As String
    If reasons Is Nothing Then Exit Function
    ' A Collection cannot be asked whether it has a key.
    On Error Resume Next
    KeptReason = reasons(key)
End Function

Public Function ReasonFor(Optional cell As Variant) As String
    Dim answer As Variant
    If IsMissing(cell) Then
        answer = AskPython("HOPLITE_CAPACITY", Array(Empty))
        ReasonFor = "The inputs have no problem. For one formula's error, give its cell: =HOPLITE_WHY(B7)"
        If IsFailure(answer) Then ReasonFor = Mid$(answer, 6)
    ElseIf IsError(PlainValue(cell)) Then
        If IsObject(cell) Then answer = KeptReason(KeyOf(cell))
        If answer = "" Then answer = KnownFailure()
        If answer = "" Then answer = lastReason
        If answer = "" Then answer = "This error does not come from a HOPLITE formula in that cell."
        ReasonFor = answer
    End If
End Function

' For the self-test: the paper's capacity by way of the formulas' own link to Python, or why that failed.
Public Function HopliteTryFormula() As Variant
    Dim answer As Variant
    ForgetFailure True
    ForgetAnswers
    answer = AskPython("SELF_TEST", Array(Empty))
    If IsFailure(answer) Then HopliteTryFormula = Mid$(answer, 6) Else HopliteTryFormula = answer
End Function

Public Sub DescribeFormula(ByVal formulaName As String, ByVal about As String, ByVal helps As String)
    Dim wasSaved As Boolean
    ' Excel refuses this in a hidden workbook, and the formulas work without it.
    On Error Resume Next
    wasSaved = ThisWorkbook.Saved
    Application.MacroOptions Macro:=formulaName, Description:=about, Category:="HOPLITE", _
        ArgumentDescriptions:=Split(helps, "|")
    ThisWorkbook.Saved = wasSaved
End Sub
