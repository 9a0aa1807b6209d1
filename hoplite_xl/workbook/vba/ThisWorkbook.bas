' Tells the formulas what has happened in the workbook.
Option Explicit

Private Sub Workbook_Activate()
    CatchUpInFront
End Sub

Private Sub Workbook_SheetCalculate(ByVal Sh As Object)
    CalculationEnded
End Sub

Private Sub Workbook_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    InputsMayHaveChanged
End Sub

Private Sub Workbook_SheetDeactivate(ByVal Sh As Object)
    SheetLeft Sh
End Sub
