@echo off
rem Runs the Maven that .mvn\wrapper\maven-wrapper.properties names, and downloads it the first time.
rem MVNW_REPOURL is a Maven repository to take it from instead. It is kept under MAVEN_USER_HOME, by default .m2 in your profile.
rem It uses the curl, certutil and tar that come with Windows 10 and later.
setlocal EnableExtensions DisableDelayedExpansion
set "MVNW_TOOLS=%SystemRoot%\System32"
set "MVNW_URL="
set "MVNW_EXPECTED="
for /f "usebackq tokens=1,* delims==" %%A in ("%~dp0.mvn\wrapper\maven-wrapper.properties") do (
  if "%%A"=="distributionUrl" set "MVNW_URL=%%B"
  if "%%A"=="distributionSha256Sum" set "MVNW_EXPECTED=%%B"
)
if not defined MVNW_URL goto incomplete
if not defined MVNW_EXPECTED goto incomplete

for %%F in ("%MVNW_URL:/=\%") do set "MVNW_FILE=%%~nxF"
set "MVNW_NAME=%MVNW_FILE:-bin.tar.gz=%"
if defined MVNW_REPOURL set "MVNW_URL=%MVNW_REPOURL%/org/apache/maven/apache-maven/%MVNW_NAME:apache-maven-=%/%MVNW_FILE%"
set "MVNW_HOME=%USERPROFILE%\.m2"
if defined MAVEN_USER_HOME set "MVNW_HOME=%MAVEN_USER_HOME%"
set "MVNW_HOME=%MVNW_HOME%\wrapper\dists\%MVNW_NAME%\%MVNW_EXPECTED%"
set "MVNW_MAVEN=%MVNW_HOME%\%MVNW_NAME%\bin\mvn.cmd"
if exist "%MVNW_MAVEN%" goto run

set "MVNW_WORK=%MVNW_HOME%\download.%RANDOM%"
mkdir "%MVNW_WORK%" || exit /b 1
"%MVNW_TOOLS%\curl.exe" --fail --silent --show-error --location --connect-timeout 20 --output "%MVNW_WORK%\%MVNW_FILE%" "%MVNW_URL%" || goto installed
"%MVNW_TOOLS%\certutil.exe" -hashfile "%MVNW_WORK%\%MVNW_FILE%" SHA256 >"%MVNW_WORK%\sum" || goto mismatch
"%MVNW_TOOLS%\findstr.exe" /x /i /c:"%MVNW_EXPECTED%" "%MVNW_WORK%\sum" >nul || goto mismatch
"%MVNW_TOOLS%\tar.exe" -xzf "%MVNW_WORK%\%MVNW_FILE%" -C "%MVNW_WORK%" && move "%MVNW_WORK%\%MVNW_NAME%" "%MVNW_HOME%" >nul
rmdir /s /q "%MVNW_WORK%"
if exist "%MVNW_MAVEN%" goto run
echo mvnw: cannot unpack %MVNW_FILE% 1>&2
exit /b 1

:incomplete
echo mvnw: maven-wrapper.properties needs distributionUrl and distributionSha256Sum 1>&2
exit /b 1

:mismatch
rmdir /s /q "%MVNW_WORK%"
echo mvnw: the downloaded %MVNW_FILE% does not have the SHA-256 %MVNW_EXPECTED%. It was not used 1>&2
exit /b 1

:installed
rmdir /s /q "%MVNW_WORK%"
set "MVNW_MAVEN="
for %%M in (mvn.cmd) do set "MVNW_MAVEN=%%~$PATH:M"
if defined MVNW_MAVEN goto instead
echo mvnw: cannot download %MVNW_FILE%, and no mvn is installed. Install Maven, or set MVNW_REPOURL 1>&2
exit /b 1

:instead
echo mvnw: cannot download %MVNW_FILE%, so "%MVNW_MAVEN%" is used instead 1>&2

:run
rem Without "call" this does not return, and the arguments are not expanded a second time.
"%MVNW_MAVEN%" %*
