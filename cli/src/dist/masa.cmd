@echo off
rem Runs Vouchsafe on Windows. JAVA_HOME picks the JVM; MASA_JAVA_OPTS adds options to it.
setlocal EnableExtensions DisableDelayedExpansion

rem Only PATH is searched, never the current directory.
set "MASA_JAVA="
for %%J in (java.exe) do set "MASA_JAVA=%%~$PATH:J"
if defined JAVA_HOME set "MASA_JAVA=%JAVA_HOME%\bin\java.exe"
if exist "%MASA_JAVA%" goto run
echo masa: no Java found. Install Java 17 or later, or set JAVA_HOME. 1>&2
exit /b 2

:run
"%MASA_JAVA%" -XX:+ExitOnOutOfMemoryError %MASA_JAVA_OPTS% -jar "%~dp0..\lib\masa.jar" %*
exit /b %ERRORLEVEL%
