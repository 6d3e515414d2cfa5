using System;
using System.IO;
using System.Linq;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FdtXml
{
    /// <summary>Finds and loads the native library.</summary>
    internal static class Library
    {
        private static readonly Lazy<string> LoadedVersion = new Lazy<string>(Load, System.Threading.LazyThreadSafetyMode.PublicationOnly);

        /// <summary>
        /// Loads it, and returns its version. Mono binds an import when it compiles the method that calls
        /// it, so a method that calls this first must not name an import itself.
        /// </summary>
        internal static string Require() => LoadedVersion.Value;

        // Once the library of this process's width is loaded by its path, its name finds it. If it is
        // in none of these places, the runtime looks in its own.
        private static string Load()
        {
            bool isWindows = Environment.OSVersion.Platform == PlatformID.Win32NT;
            string runtime = (isWindows ? "win-" : "linux-") + (IntPtr.Size == 8 ? "x64" : "x86");
            string file = Path.Combine("runtimes", runtime, "native", isWindows ? "fdtxml.dll" : "libfdtxml.so");
            string assembly = typeof(Library).Assembly.Location;
            string beside = assembly.Length == 0 ? "" : Path.GetDirectoryName(assembly);
            // A DTM is loaded into its frame's process, so its own folder comes first.
            string[] paths = new[] { beside, AppDomain.CurrentDomain.BaseDirectory }
                .Select(folder => Path.Combine(folder ?? "", file)).Where(Path.IsPathRooted).Distinct().ToArray();
            paths.Where(File.Exists).Any(path => (isWindows ? LoadLibraryW(path) : dlopen(path, 2)) != IntPtr.Zero);
            try
            {
                return Version();
            }
            catch (DllNotFoundException cause)
            {
                string places = string.Join(", ", paths.Select(path => path + (File.Exists(path) ? " (which cannot be loaded)" : "")));
                throw new DllNotFoundException($"The native library fdtxml was looked for at {places}, and in the runtime's own places.", cause);
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static string Version() => Marshal.PtrToStringAnsi(Native.fdtxml_version());

        [DllImport("kernel32", CharSet = CharSet.Unicode, ExactSpelling = true)]
        private static extern IntPtr LoadLibraryW(string path);

        [DllImport("libdl.so.2")]
        private static extern IntPtr dlopen(string path, int flags);
    }
}
