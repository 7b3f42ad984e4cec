@echo off
rem Double-click to install Lacuna on Windows. If there is no Python, it offers to fetch one.
setlocal
set "RESULT=1"
rem Otherwise just running "py" or "python" can install a Python, unasked.
set "PYTHON_MANAGER_AUTOMATIC_INSTALL=false"
set "PYLAUNCHER_ALLOW_INSTALL="
if not exist "%~dp0install.py" (
    echo Unpack the ZIP file first: right-click it and choose Extract All. Then open this file in the new folder.
    goto end
)

call :find_python
if defined PYTHON goto install
echo Lacuna needs Python, and found none that it can use. The one from the Microsoft Store will not do.
set "ANSWER=n"
set /p "ANSWER=Install Python 3.13 for this user, with winget? [y/N] "
if /i not "%ANSWER:~0,1%"=="y" goto no_python
call winget install --exact --id Python.Python.3.13 --source winget --scope user --architecture x64
call :find_python
if defined PYTHON goto install

:no_python
echo Nothing was installed. Get Python 3.13 from python.org, then open this file again.
goto end

:install
call :run "%~dp0install.py" %*
set "RESULT=%ERRORLEVEL%"

:end
pause
exit /b %RESULT%

:run
rem A subroutine, so that a Python which is itself a batch file comes back here.
%PYTHON% %*
exit /b %ERRORLEVEL%

:find_python
rem Each one is run, because Windows has a "python" that only opens its Store. The Store's own writes where editors cannot see.
set "PYTHON="
call :try py -3
call :try python
call :try py -3.13
call :try "%LOCALAPPDATA%\Programs\Python\Python313\python.exe"
exit /b

:try
if defined PYTHON exit /b
call %* -c "import sys; sys.exit(sys.hexversion in range(0x3080000) or 'WindowsApps' in sys.base_prefix)" >nul 2>nul
if "%ERRORLEVEL%"=="0" set PYTHON=%*
exit /b
