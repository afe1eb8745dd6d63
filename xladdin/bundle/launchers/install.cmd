@echo off
if exist "%~dp0xladdin.cmd" goto run
echo Right-click the ZIP file, choose "Extract all", and start again in the extracted folder.
goto end
:run
call "%~dp0xladdin.cmd" addin install
if not errorlevel 1 call "%~dp0xladdin.cmd" doctor
:end
pause
