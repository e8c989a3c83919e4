# Runs one line of cmd.exe outside the runner's job object, shows its output, and exits with its status.
# xlwings' DLL starts Python with CREATE_BREAKAWAY_FROM_JOB, which that job denies (actions/runner, issue 595).
param([Parameter(Mandatory)] [string] $Command)
$ErrorActionPreference = 'Stop'

$stem = Join-Path $env:RUNNER_TEMP ([guid]::NewGuid())
$variables = 'USERPROFILE', 'LOCALAPPDATA', 'APPDATA', 'TEMP', 'TMP'  # a process that WMI starts inherits none of ours
$lines = @('@echo off') + ($variables | ForEach-Object { "set `"$_=$([Environment]::GetEnvironmentVariable($_))`"" })
$lines += "call $Command >`"$stem.log`" 2>&1", ">`"$stem.status`" echo %ERRORLEVEL%"
Set-Content -Path "$stem.cmd" -Value $lines -Encoding oem

$breakAway = New-CimInstance -ClassName Win32_ProcessStartup -ClientOnly -Property @{ CreateFlags = [uint32]0x01000000 }
$started = Invoke-CimMethod -ClassName Win32_Process -MethodName Create -Arguments @{
    CommandLine = "cmd.exe /d /c `"$stem.cmd`""
    CurrentDirectory = $PWD.Path
    ProcessStartupInformation = $breakAway
}
if ($started.ReturnValue -ne 0) { throw "Win32_Process.Create answered $($started.ReturnValue)." }

while (Get-Process -Id $started.ProcessId -ErrorAction SilentlyContinue) { Start-Sleep -Seconds 1 }
Get-Content "$stem.log"
exit [int](Get-Content "$stem.status")
