@"%~dp0python\python.exe" -m xladdin %*
