@echo off
if not exist "%~dp0python\python.exe" (
  echo Unzip the whole folder first: right-click the zip file and choose Extract All.
  pause
  exit /b 2
)
if "%~1"=="" (
  echo Drag your rota or workbook onto this file. The result is saved beside it, and opens.
  pause
  exit /b 2
)
"%~dp0python\python.exe" -m mss_xl solve --open %*
set MSS_STATUS=%errorlevel%
if not "%MSS_STATUS%"=="0" pause
exit /b %MSS_STATUS%
