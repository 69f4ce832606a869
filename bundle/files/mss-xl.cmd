@"%~dp0python\python.exe" -m mss_xl %*
