Attribute VB_Name = "HopliteCells"
' Blocks of cells in one call from Python each, where xlwings would make twenty.
Option Explicit
Option Private Module

' Empty if Excel refuses, which Python then reports.
Public Function HopliteRead(ByVal title As String, ByVal address As String, ByVal asTyped As Boolean) As Variant
    On Error GoTo Failed
    If asTyped Then
        HopliteRead = FindSheet(title).Range(address).Formula
    Else
        HopliteRead = FindSheet(title).Range(address).Value2
    End If
Failed:
End Function

' A block between two scripts for HopliteArrange. Gives "done" or what went wrong.
Public Function HopliteWrite(ByVal title As String, ByVal address As String, ByVal values As Variant, _
        ByVal scriptBefore As String, ByVal scriptAfter As String) As String
    Dim outcome As String
    On Error GoTo Failed
    outcome = HopliteArrange(scriptBefore)
    If outcome = "done" Then
        FindSheet(title).Range(address).Value = values
        outcome = HopliteArrange(scriptAfter)
    End If
    HopliteWrite = outcome
    Exit Function
Failed:
    HopliteWrite = "error " & Err.Number & ", " & Err.Description
End Function
