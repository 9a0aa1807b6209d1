Attribute VB_Name = "HopliteSheets"
' Does what Python cannot do through xlwings in the same way on every platform and in every locale.
Option Explicit
Option Private Module

' Office's msoLineDash and msoLineSysDot.
Private Const DASHED As Long = 4
Private Const DOTTED As Long = 11
' In points, between a chart and what stands to its left.
Private Const GAP As Long = 6

Private target As Worksheet
Private drawing As Object

' Carries out a script of lines with fields between tabs. Gives "done" or what went wrong.
Public Function HopliteArrange(ByVal script As String) As String
    Dim order As Variant
    On Error GoTo Failed
    For Each order In Split(script, vbLf)
        CarryOut Split(order, vbTab)
    Next
    HopliteArrange = "done"
    Exit Function
Failed:
    HopliteArrange = "error " & Err.Number & ", " & Err.Description
End Function

Private Sub CarryOut(ByVal part As Variant)
    Select Case part(0)
        Case "sheet": Set target = FindSheet(part(1))
        Case "add"
            If UBound(part) > 2 Then
                AddSheet part(1), Val(part(2)), FindSheet(part(4)), part(3) = "before"
            Else
                AddSheet part(1), Val(part(2)), ThisWorkbook.Sheets(ThisWorkbook.Sheets.Count), False
            End If
        Case "mark": target.Names.Add RESULT_MARK, "=""" & target.Name & """", False
        Case "hide": target.Visible = xlSheetHidden
        Case "unhide": If target.Visible <> xlSheetVisible Then target.Visible = xlSheetVisible
        Case "unfold": If Not target.ProtectContents Then target.Range(part(1)).Hidden = False
        Case "show": target.Activate
        Case "ready": MakeReady
        Case "unmerge": target.UsedRange.UnMerge
        Case "trim": KeepOnly CLng(part(1)), CLng(part(2))
        Case "number": target.Range(part(1)).Value2 = Val(part(2))
        Case "text": target.Range(part(1)).Value2 = "'" & part(2)
        Case "blank": target.Range(part(1)).ClearContents
        Case "format": target.Range(part(1)).NumberFormat = part(2)
        Case "style": target.Range(part(1)).Style = part(2)
        Case "merge": target.Range(part(1)).Merge
        Case "formula": target.Range(part(1)).Formula = part(2)
        Case "width": target.Columns(CLng(part(1))).ColumnWidth = Val(part(2))
        Case "fit"
            target.UsedRange.Rows.AutoFit
            If UBound(part) > 0 Then SetPages part(1), part(2), part(3), part(4) = "1", part(5) = "1"
        Case "height"
            target.Rows(CLng(part(1))).RowHeight = Val(part(2))
            If UBound(part) > 2 Then FoldRows part(3)
        Case "charts": KeepCharts CLng(part(1))
        Case "chart": PlaceChart part(1), target.Range(part(2))
        Case "series": AddSeries part(1), part(2), part(3), part(4), CLng(part(5)), part(6)
        Case "label": LabelChart part(1), part(2), part(3), CLng(part(4)), CLng(part(5)), part(6) = "1"
        Case Else: Err.Raise 5, , "this workbook's macros do not know the step " & part(0)
    End Select
End Sub

' Looks only. Rows are hidden last, so never without the + that shows them again.
Private Sub FoldRows(ByVal lines As String)
    On Error GoTo InView
    target.Outline.SummaryRow = xlSummaryAbove
    target.Range(lines).Group
    target.Range(lines).Hidden = True
InView:
End Sub

Private Sub AddSheet(ByVal title As String, ByVal colour As Long, ByVal neighbour As Object, ByVal isBefore As Boolean)
    Dim former As Object
    Set former = ActiveSheet
    ' Without the count, Excel adds one for each selected tab.
    If isBefore Then
        Set target = ThisWorkbook.Worksheets.Add(neighbour, , 1)
    Else
        Set target = ThisWorkbook.Worksheets.Add(, neighbour, 1)
    End If
    target.Name = title
    ' Looks only: a page cannot be set up where there is no printer.
    On Error Resume Next
    target.Tab.Color = colour
    ActiveWindow.DisplayGridlines = False
    TalkToPrinter False
    target.PageSetup.Orientation = xlLandscape
    target.PageSetup.Zoom = False
    target.PageSetup.FitToPagesWide = 1
    target.PageSetup.FitToPagesTall = False
    target.PageSetup.LeftMargin = 36
    target.PageSetup.RightMargin = 36
    target.PageSetup.TopMargin = 50.4
    target.PageSetup.BottomMargin = 50.4
    TalkToPrinter True
    target.PageSetup.LeftFooter = "&A"
    target.PageSetup.RightFooter = "&P / &N"
    target.DisplayPageBreaks = False
    former.Activate
End Sub

' Or each setting of a page waits for the printer. Footers and the print area are set while they do talk.
Private Sub TalkToPrinter(ByVal talks As Boolean)
    #If Mac Then
        ' A Mac has no such switch.
    #Else
        On Error Resume Next
        Application.PrintCommunication = talks
    #End If
End Sub

' For the self-test: deletes its sheet, and gives the series of its charts, its print area and its merging.
Public Function HopliteEndTrial(ByVal title As String, ByVal mergedCell As String) As String
    Dim sheet As Worksheet, position As Long, drawn As Long, area As String, isMerged As Boolean
    On Error Resume Next
    Set sheet = FindSheet(title)
    If sheet Is Nothing Then Exit Function
    For position = 1 To sheet.ChartObjects.Count
        drawn = drawn + sheet.ChartObjects(position).Chart.SeriesCollection.Count
    Next
    area = sheet.PageSetup.PrintArea
    isMerged = sheet.Range(mergedCell).MergeCells
    HopliteEndTrial = Join(Array(drawn, area, IIf(isMerged, "1", "0")), vbTab)
    Application.DisplayAlerts = False
    sheet.Delete
    Application.DisplayAlerts = True
End Function

' Excel scatters a block that is written over filtered rows. A table has a filter of its own.
Private Sub MakeReady()
    Dim listing As Object
    If target.ProtectContents Then Err.Raise 1004, , "it is protected"
    For Each listing In target.ListObjects
        If listing.ShowAutoFilter Then
            If listing.AutoFilter.FilterMode Then listing.AutoFilter.ShowAllData
        End If
    Next
    If target.FilterMode Then target.ShowAllData
End Sub

' Leaves only the values of the block at A1. Nothing is deleted, so a user's references go on working.
Private Sub KeepOnly(ByVal keptRows As Long, ByVal keptColumns As Long)
    Dim used As Range, corner As Range
    Set used = target.UsedRange
    Set corner = used.Cells(used.Rows.Count, used.Columns.Count)
    If corner.Row > keptRows Then target.Range(target.Cells(keptRows + 1, 1), corner).ClearContents
    If corner.Column > keptColumns Then target.Range(target.Cells(1, keptColumns + 1), corner).ClearContents
    used.ClearFormats
    used.Rows.AutoFit
End Sub

' Removes our charts beyond the first few. A user's own charts have other names.
Private Sub KeepCharts(ByVal kept As Long)
    Dim position As Long, title As String
    For position = target.ChartObjects.Count To 1 Step -1
        title = target.ChartObjects(position).Name
        If Left$(title, Len(CHART_PREFIX)) = CHART_PREFIX Then
            If Val(Mid$(title, Len(CHART_PREFIX) + 1)) > kept Then target.ChartObjects(position).Delete
        End If
    Next
End Sub

Private Sub PlaceChart(ByVal number As String, ByVal place As Range)
    Dim frame As Object, position As Long
    For position = 1 To target.ChartObjects.Count
        If target.ChartObjects(position).Name = CHART_PREFIX & number Then Set frame = target.ChartObjects(position)
    Next
    If frame Is Nothing Then
        Set frame = target.ChartObjects.Add(place.Left, place.Top, place.Width, place.Height)
        frame.Name = CHART_PREFIX & number
    End If
    frame.Left = place.Left + GAP
    frame.Top = place.Top
    frame.Width = place.Width - GAP
    frame.Height = place.Height
    Set drawing = frame.Chart
    Do While drawing.SeriesCollection.Count > 0
        drawing.SeriesCollection(1).Delete
    Loop
End Sub

Private Sub AddSeries(ByVal kind As String, ByVal heading As String, ByVal categories As String, _
        ByVal numbers As String, ByVal colour As Long, ByVal look As String)
    Dim added As Object
    Set added = drawing.SeriesCollection.NewSeries
    added.Values = target.Range(numbers)
    added.XValues = target.Range(categories)
    added.Name = heading
    ' The chart's type would undo that of every series, so it is set with the first alone.
    If drawing.SeriesCollection.Count = 1 Then drawing.ChartType = TypeFor(kind, look)
    added.ChartType = TypeFor(kind, look)
    ' Looks only, and some of this is missing from Excel on a Mac.
    On Error Resume Next
    Select Case look
        Case "frame"
            added.Format.Fill.Visible = False
            added.Format.Line.Visible = True
            added.Format.Line.ForeColor.RGB = colour
        Case "plain", "labelled", "inside"
            added.InvertIfNegative = False
            added.Format.Fill.ForeColor.RGB = colour
            added.HasDataLabels = look <> "plain"
            If look <> "plain" Then
                added.DataLabels.Font.Size = 8
                added.DataLabels.Position = IIf(look = "inside", xlLabelPositionInsideBase, xlLabelPositionOutsideEnd)
            End If
        Case Else
            added.Format.Line.ForeColor.RGB = colour
            added.Format.Line.Weight = 2
            If look = "dashed" Then added.Format.Line.DashStyle = DASHED
            If look = "dotted" Then added.Format.Line.DashStyle = DOTTED
            If look = "marked" Then
                added.MarkerBackgroundColor = colour
                added.MarkerForegroundColor = colour
            End If
    End Select
End Sub

Private Function TypeFor(ByVal kind As String, ByVal look As String) As Long
    Select Case look
        Case "marked": TypeFor = xlLineMarkers
        Case "line", "dashed", "dotted": TypeFor = xlLine
        Case Else: TypeFor = IIf(kind = "bar", xlBarClustered, xlColumnClustered)
    End Select
End Function

Private Sub LabelChart(ByVal kind As String, ByVal title As String, ByVal categoryTitle As String, _
        ByVal labelEvery As Long, ByVal overlap As Long, ByVal fromZero As Boolean)
    drawing.HasTitle = True
    drawing.ChartTitle.Text = title
    drawing.HasLegend = drawing.SeriesCollection.Count > 1
    drawing.Axes(xlCategory).HasTitle = kind <> "bar"
    If kind <> "bar" Then drawing.Axes(xlCategory).AxisTitle.Text = categoryTitle
    On Error Resume Next
    drawing.ChartTitle.Font.Size = 12
    drawing.Axes(xlValue).MinimumScaleIsAuto = True
    If fromZero Then drawing.Axes(xlValue).MinimumScale = 0
    ' The name of a format would have to be in the user's language.
    drawing.Axes(xlValue).TickLabels.NumberFormatLinked = True
    drawing.Axes(xlValue).MajorGridlines.Format.Line.ForeColor.RGB = RGB(221, 227, 232)
    drawing.Axes(xlCategory).TickLabels.Font.Size = 9
    drawing.Axes(xlCategory).TickLabelPosition = xlTickLabelPositionLow
    drawing.Axes(xlCategory).TickLabelSpacing = labelEvery
    drawing.Axes(xlCategory).ReversePlotOrder = kind = "bar"
    If drawing.HasLegend Then drawing.Legend.Position = xlLegendPositionTop
    If kind <> "line" Then
        drawing.ChartGroups(1).GapWidth = 45
        drawing.ChartGroups(1).Overlap = overlap
    End If
End Sub

Private Sub SetPages(ByVal area As String, ByVal titleRows As String, ByVal firstRows As String, _
        ByVal isOnePage As Boolean, ByVal isUpright As Boolean)
    Dim firstRow As Variant
    ' Looks only: a page cannot be set up where there is no printer.
    On Error Resume Next
    target.ResetAllPageBreaks
    With target.PageSetup
        .PrintArea = area
        TalkToPrinter False
        .PrintTitleRows = titleRows
        .Orientation = IIf(isUpright, xlPortrait, xlLandscape)
        .Zoom = False
        .FitToPagesWide = 1
        .FitToPagesTall = IIf(isOnePage, 1, False)
        TalkToPrinter True
    End With
    For Each firstRow In Split(firstRows, ",")
        target.HPageBreaks.Add target.Cells(CLng(firstRow), 1)
    Next
    ' While they are shown, every change to a row asks the printer where they fall.
    target.DisplayPageBreaks = False
End Sub
