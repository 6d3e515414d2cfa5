using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Runtime.InteropServices;
using System.Threading;

namespace FdtXml
{
    /// <summary>
    /// The native library that belongs to this assembly.
    /// </summary>
    /// <remarks>
    /// It is loaded by its path, and its functions are called through their addresses. `DllImport` would
    /// bind by name, to whichever library of that name the process loaded first. In a frame application,
    /// that may be another DTM's, of another version.
    /// </remarks>
    internal sealed class Library
    {
        // In this mode a failure is not remembered, so the next call looks again.
        private static readonly Lazy<Library> Instance = new Lazy<Library>(Find, LazyThreadSafetyMode.PublicationOnly);

        private readonly IntPtr handle;
        private readonly string path;

        private Library(IntPtr handle, string path)
        {
            this.handle = handle;
            this.path = path;
            Version = Marshal.PtrToStringAnsi(Function<VersionFunction>("fdtxml_version")());
        }

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        private delegate IntPtr VersionFunction();

        /// <summary>The library, which is loaded on first use and never unloaded.</summary>
        internal static Library Loaded => Instance.Value;

        internal string Version { get; }

        /// <summary>One of the library's functions, as a delegate of type T.</summary>
        internal T Function<T>(string name)
        {
            IntPtr address = Platform.FindFunction(handle, name);
            if (address == IntPtr.Zero)
            {
                throw new EntryPointNotFoundException($"{path} has no function {name}. It is not the library that came with this FdtXml.dll.");
            }
            return Marshal.GetDelegateForFunctionPointer<T>(address);
        }

        private static Library Find()
        {
            List<string> failures = new List<string>();
            string[] besideAssembly = PathsBesideAssembly().ToArray();
            foreach (string path in besideAssembly)
            {
                Library library = TryLoad(path, failures);
                if (library != null)
                {
                    return library;
                }
            }

            // What lies in the application's places may have come with another copy of this assembly.
            foreach (string path in PathsOfApplication().Except(besideAssembly))
            {
                Library library = TryLoad(path, failures);
                if (library == null)
                {
                    continue;
                }
                if (library.HasVersionOfAssembly())
                {
                    return library;
                }
                failures.Add($"{path} (which is version {library.Version}, and belongs to another FdtXml.dll)");
            }
            throw new DllNotFoundException($"The native library of FdtXml was looked for at {string.Join(", ", failures)}.");
        }

        /// <summary>Returns null, and adds the reason to the failures, if there is no library to load.</summary>
        private static Library TryLoad(string path, List<string> failures)
        {
            if (Path.IsPathRooted(path) && !File.Exists(path))
            {
                failures.Add(path);
                return null;
            }
            string cause;
            IntPtr handle = Platform.Load(path, out cause);
            if (handle == IntPtr.Zero)
            {
                failures.Add($"{path} (which cannot be loaded: {cause})");
                return null;
            }
            return new Library(handle, path);
        }

        private bool HasVersionOfAssembly()
        {
            var assembly = typeof(Library).Assembly.GetName();
            string assemblyVersion = assembly.Version.ToString(3);
            // Sources that a program compiles itself have the program's version, or none.
            bool isFromPackage = assembly.Name == "FdtXml" && assemblyVersion != "0.0.0";
            return !isFromPackage || assemblyVersion == Version;
        }

        private static IEnumerable<string> PathsBesideAssembly()
        {
            // An assembly that was loaded from bytes, or published as part of a single file, has no location.
            string location = typeof(Library).Assembly.Location;
            return string.IsNullOrEmpty(location) ? new string[0] : PathsIn(Path.GetDirectoryName(location));
        }

        private static IEnumerable<string> PathsOfApplication()
        {
            AppDomain application = AppDomain.CurrentDomain;
            List<string> paths = PathsIn(application.BaseDirectory).ToList();

            // .NET Core lists the folders of all native libraries here, also those in NuGet's cache.
            string nativeFolders = application.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
            foreach (string folder in nativeFolders.Split(Path.PathSeparator).Where(Path.IsPathRooted))
            {
                paths.Add(Path.Combine(folder, Platform.LibraryFileName));
            }

            // Linux looks a bare name up in LD_LIBRARY_PATH and the system's folders.
            if (!Platform.IsWindows)
            {
                paths.Add(Platform.LibraryFileName);
            }
            return paths;
        }

        /// <summary>Where a build puts the library, and where `dotnet publish` for one runtime does.</summary>
        private static string[] PathsIn(string folder)
        {
            if (string.IsNullOrEmpty(folder))
            {
                return new string[0];
            }
            return new[]
            {
                Path.Combine(folder, "runtimes", Platform.RuntimeIdentifier, "native", Platform.LibraryFileName),
                Path.Combine(folder, Platform.LibraryFileName),
            };
        }
    }
}
