#pragma once

// DirectX-Headers, after the platform's own types.
#ifdef __MINGW32__
// MinGW's RPC headers are older than those that d3d12.h asks for, in nothing that it uses.
#define __REQUIRED_RPCNDR_H_VERSION__ 475
#endif
#ifdef _WIN32
#include <windows.h>
#else
#include <wsl/winadapter.h>
#endif

#include <directx/d3d12.h>
#include <directx/d3d12sdklayers.h>
#ifdef _WIN32
#include <dxgi1_4.h>
#endif
