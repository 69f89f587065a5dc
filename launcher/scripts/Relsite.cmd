@echo off
rem A double click serves Relsite and opens it in the browser. Any arguments go to run.py.
setlocal
title Relsite
if not exist "%~dp0run.py" goto packed
set "RELSITE_PYTHON=py -@PYTHON@"
%RELSITE_PYTHON% -c "pass" >nul 2>nul
if %errorlevel% equ 0 goto start
set "RELSITE_PYTHON=python"
%RELSITE_PYTHON% -c "pass" >nul 2>nul
if %errorlevel% equ 0 goto start
echo Python was not found. Install the 64-bit Python @PYTHON@, then start Relsite again.
goto failed

:packed
echo Unpack the whole zip file first, then start Relsite from the unpacked folder.
goto failed

:start
if "%~1"=="" goto clicked
%RELSITE_PYTHON% "%~dp0run.py" %*
exit /b %errorlevel%

:clicked
%RELSITE_PYTHON% "%~dp0run.py" --open
if %errorlevel% equ 0 exit /b 0

:failed
if "%~1"=="" pause
exit /b 1
