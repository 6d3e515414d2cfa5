using System;
using System.ComponentModel;
using System.Runtime.InteropServices;

namespace FdtXml
{
    /// <summary>How Windows and Linux name and load a native library.</summary>
    internal static class Platform
    {
        private const int RtldNow = 2;

        internal static bool IsWindows => Environment.OSVersion.Platform == PlatformID.Win32NT;

        /// <summary>NuGet's name for the system and the width of this process.</summary>
        internal static string RuntimeIdentifier => (IsWindows ? "win-" : "linux-") + (IntPtr.Size == 8 ? "x64" : "x86");

        /// <summary>To Windows, the C library's usual name `fdtxml.dll` is that of this assembly.</summary>
        internal static string LibraryFileName => IsWindows ? "fdtxml_native.dll" : "libfdtxml.so";

        /// <summary>Returns the library's handle, or zero and the cause.</summary>
        internal static IntPtr Load(string path, out string cause)
        {
            return IsWindows ? LoadOnWindows(path, out cause) : LoadOnLinux(path, out cause);
        }

        /// <summary>Returns the function's address, or zero.</summary>
        internal static IntPtr FindFunction(IntPtr library, string name)
        {
            return IsWindows ? GetProcAddress(library, name) : dlsym(library, name);
        }

        private static IntPtr LoadOnWindows(string path, out string cause)
        {
            IntPtr library = LoadLibraryW(path);
            cause = library == IntPtr.Zero ? new Win32Exception(Marshal.GetLastWin32Error()).Message : null;
            return library;
        }

        private static IntPtr LoadOnLinux(string path, out string cause)
        {
            // The runtime binds an import at its first call, which would clear the error of `dlopen`.
            dlerror();
            IntPtr library = dlopen(path, RtldNow);
            cause = library == IntPtr.Zero ? Marshal.PtrToStringAnsi(dlerror()) : null;
            return library;
        }

        [DllImport("kernel32", CharSet = CharSet.Unicode, ExactSpelling = true, SetLastError = true)]
        private static extern IntPtr LoadLibraryW(string path);

        [DllImport("kernel32", CharSet = CharSet.Ansi, ExactSpelling = true)]
        private static extern IntPtr GetProcAddress(IntPtr library, string name);

        [DllImport("libdl.so.2")]
        private static extern IntPtr dlopen(string path, int flags);

        [DllImport("libdl.so.2")]
        private static extern IntPtr dlsym(IntPtr library, string name);

        [DllImport("libdl.so.2")]
        private static extern IntPtr dlerror();
    }
}
