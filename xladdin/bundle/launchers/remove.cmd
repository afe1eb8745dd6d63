@echo off
call "%~dp0xladdin.cmd" addin remove
if not errorlevel 1 echo You can now delete this folder.
pause
