@echo off
set "PATH=%~dp0;%PATH%"
cd /d "%USERPROFILE%"
echo Type a command, such as: xladdin demo
cmd /k
