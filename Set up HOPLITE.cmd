@echo off
rem Double-click this file to set HOPLITE up. It finds Python, and runs start.py.
setlocal
title Setting up HOPLITE
set status=1
if not exist "%~dp0start.py" goto not_extracted

rem Each is tried, as Windows has a "python" that only points to the Store.
set python=py.exe -3
%python% -c "import venv" <nul >nul 2>nul
if "%errorlevel%"=="0" goto found
set python=python.exe
%python% -c "import venv" <nul >nul 2>nul
if "%errorlevel%"=="0" goto found

echo HOPLITE needs a free program called Python, and this PC does not have it yet.
echo.
echo   1. In your browser, go to python.org/downloads/windows
echo   2. Under Python 3.15, choose "Windows installer (64-bit)", and open the download.
echo   3. Tick "Add python.exe to PATH", and press "Install Now".
echo   4. Double-click "Set up HOPLITE" again.
echo.
echo Do not take Python from the Microsoft Store: formulas do not work with that one.
echo If you may not install programs, see "Nothing to install" in docs\setup.md.
goto finish

:not_extracted
echo The rest of HOPLITE is not beside this file. It is probably still inside a zip.
echo Right-click the zip, choose "Extract All", and double-click "Set up HOPLITE" in the new folder.
goto finish

:found
%python% "%~dp0start.py"
set status=%errorlevel%

:finish
echo.
pause
exit /b %status%
