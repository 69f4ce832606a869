Attribute VB_Name = "MssButtons"
' What a button does before Python takes over. MssGenerated holds one macro for each button.
Option Explicit

Public Sub MssPress(ByVal action As String)
    On Error GoTo failed
    ThisWorkbook.Activate
    Select Case action
        Case "stop"
            ThisWorkbook.Worksheets(MSS_WORK_SHEET).Range(MSS_STOP_CELL).Value = "stop"
        Case "history"
            ChooseHistory
        Case "more-inputs"
            ShowTabs MSS_OPTIONAL_INPUTS, True
            Say "Every input tab is in sight. Fill in only those that you need."
        Case "more-results"
            ShowTabs MSS_MAIN_RESULTS & "|" & MSS_DETAILS, True
            Say "Every result tab is in sight."
        Case "fewer-tabs"
            ThisWorkbook.Worksheets(MSS_START_SHEET).Activate
            ShowTabs MSS_DETAILS & "|" & MSS_STUDIES, False
            HideEmptyInputs
            Say "Empty inputs and detailed results are out of sight."
        Case Else
            ThisWorkbook.Worksheets(MSS_START_SHEET).Activate
            If MssHasPython() Then
                Say "Starting Python. If nothing follows, run: mss-xl doctor"
                MssRunPython "import mss_xl.excel.buttons as b; b.press('" & action & "')"
            Else
                Say MSS_NO_PYTHON
            End If
    End Select
    Exit Sub
failed:
    MsgBox "This button failed: " & Err.Description & vbNewLine & "Run: mss-xl doctor", vbExclamation
End Sub

Public Sub MssRibbon(ByVal control As Object)
    MssPress control.Tag
End Sub

Private Sub Say(ByVal words As String)
    ThisWorkbook.Worksheets(MSS_START_SHEET).Range(MSS_STATUS_CELL).Value = words
End Sub

Private Function IsAmong(ByVal sheet As Object, ByVal titles As String) As Boolean
    IsAmong = InStr("|" & titles & "|", "|" & sheet.Name & "|") > 0
End Function

Private Sub ShowTabs(ByVal titles As String, ByVal shown As Boolean)
    Dim sheet As Object
    For Each sheet In ThisWorkbook.Worksheets
        If IsAmong(sheet, titles) Then sheet.Visible = IIf(shown, xlSheetVisible, xlSheetHidden)
    Next sheet
End Sub

Private Sub HideEmptyInputs()
    Dim sheet As Object
    For Each sheet In ThisWorkbook.Worksheets
        If IsAmong(sheet, MSS_OPTIONAL_INPUTS) Then
            If Application.WorksheetFunction.CountA(sheet.Range("A2:Z5000")) = 0 Then
                sheet.Visible = xlSheetHidden
            End If
        End If
    Next sheet
End Sub

Private Sub ChooseHistory()
    Dim chosen As Variant
    chosen = Application.GetOpenFilename()
    If VarType(chosen) = vbString Then MssSetHistory CStr(chosen)
End Sub

Public Sub MssSetHistory(path As Variant)
    Dim cell As Range
    For Each cell In ThisWorkbook.Worksheets("Settings").UsedRange.Cells
        If LCase$(Trim$(cell.Text)) = "history file" Then
            cell.Offset(0, 1).Value = path
            Say "History file: " & path
            Exit Sub
        End If
    Next cell
    Say "Add a row called History file to the Settings sheet, and press again."
End Sub
