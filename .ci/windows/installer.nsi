; The Windows installer. .ci/package defines VERSION, FILES (the folder to install), REMOVALS (a script that deletes those files), ICON and OUTPUT.
; Settings and records are in the user's AppData, which it never touches.
Unicode true
Target amd64-unicode
ManifestDPIAware true
SetCompressor /SOLID lzma
RequestExecutionLevel admin

!include MUI2.nsh
!include LogicLib.nsh
!include FileFunc.nsh

!define REGISTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Hinomi"
!define AT_SIGN_IN "$SMSTARTUP\Hinomi.lnk"

Name "Hinomi"
BrandingText "Hinomi ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$PROGRAMFILES64\Hinomi"
InstallDirRegKey HKLM "${REGISTRY}" InstallLocation

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "NET119 の通報受信端末 Hinomi ${VERSION} をインストールします。$\r$\n$\r$\n以前の版があれば、置き換えます。設定と記録は、そのまま残ります。"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_FINISHPAGE_TEXT "Hinomi をインストールしました。$\r$\n$\r$\n卓で使うユーザーでサインインし、スタートメニューの「Hinomi」から起動してください。初めての起動では、初期設定が開きます。"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Hinomi を削除します。設定、記録、バックアップは削除しません。"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE Japanese

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=${LANG_JAPANESE} ProductName "Hinomi"
VIAddVersionKey /LANG=${LANG_JAPANESE} FileDescription "Hinomi インストーラー"
VIAddVersionKey /LANG=${LANG_JAPANESE} FileVersion "${VERSION}"
VIAddVersionKey /LANG=${LANG_JAPANESE} ProductVersion "${VERSION}"
VIAddVersionKey /LANG=${LANG_JAPANESE} LegalCopyright "The Hinomi developers"

; A running program cannot be opened for writing. It is never stopped from here, as it may be in a call.
!macro AwaitQuit program
  ${DoWhile} ${FileExists} "$INSTDIR\${program}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Hinomi が動作中です。通報がないことを確かめて終了してから、「再試行」を押してください。" /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort "Hinomi が動作中のため、何も変更していません。"
    ${EndIf}
  ${Loop}
!macroend

!macro RemovePrograms
  !insertmacro AwaitQuit hinomiw.exe
  !insertmacro AwaitQuit hinomi.exe
  !insertmacro AwaitQuit hinomi-drill.exe
  !insertmacro AwaitQuit hinomi-hub.exe
  !include "${REMOVALS}"
!macroend

Section "Hinomi"
  SectionIn RO
  !insertmacro RemovePrograms
  SetOutPath "$INSTDIR"
  File /r "${FILES}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Hinomi.lnk" "$INSTDIR\hinomiw.exe"
  Delete "${AT_SIGN_IN}"
  WriteRegStr HKLM "${REGISTRY}" DisplayName "Hinomi"
  WriteRegStr HKLM "${REGISTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKLM "${REGISTRY}" DisplayIcon "$INSTDIR\hinomiw.exe"
  WriteRegStr HKLM "${REGISTRY}" InstallLocation "$INSTDIR"
  WriteRegStr HKLM "${REGISTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKLM "${REGISTRY}" NoModify 1
  WriteRegDWORD HKLM "${REGISTRY}" NoRepair 1
SectionEnd

Section "サインインしたら自動で起動する" AtSignIn
  CreateShortcut "${AT_SIGN_IN}" "$INSTDIR\hinomiw.exe"
SectionEnd

; An upgrade keeps the earlier choice. /AUTOSTART=0 or 1 makes it for a silent run.
Function .onInit
  SetShellVarContext all
  StrCpy $1 1
  ${If} ${FileExists} "$INSTDIR\uninstall.exe"
  ${AndIfNot} ${FileExists} "${AT_SIGN_IN}"
    StrCpy $1 0
  ${EndIf}
  ${GetParameters} $0
  ${GetOptions} $0 "/AUTOSTART=" $2
  ${If} $2 != ""
    StrCpy $1 $2
  ${EndIf}
  ${If} $1 == 0
    SectionSetFlags ${AtSignIn} 0
  ${EndIf}
FunctionEnd

Section Uninstall
  SetShellVarContext all
  !insertmacro RemovePrograms
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Hinomi.lnk"
  Delete "${AT_SIGN_IN}"
  DeleteRegKey HKLM "${REGISTRY}"
SectionEnd
