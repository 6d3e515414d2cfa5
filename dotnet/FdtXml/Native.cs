using System;
using System.Runtime.InteropServices;
using System.Text;

namespace FdtXml
{
    /// <summary>The functions of fdtxml.h.</summary>
    internal static class Native
    {
        private const string Name = "fdtxml";
        private const CallingConvention Cdecl = CallingConvention.Cdecl;

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern IntPtr fdtxml_version();

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern OptionsHandle fdtxml_options_new();

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern void fdtxml_options_free(IntPtr options);

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern int fdtxml_options_add_schemas(OptionsHandle options, byte[] folder, out TextHandle report);

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern int fdtxml_options_set_lenient(OptionsHandle options, int lenient);

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern int fdtxml_options_set_rules(OptionsHandle options, int rules);

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern int fdtxml_validate(OptionsHandle options, IntPtr data, UIntPtr length, out TextHandle report);

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern int fdtxml_convert(
            OptionsHandle options, IntPtr data, UIntPtr length, int target, out TextHandle output, out TextHandle report);

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern int fdtxml_match(
            OptionsHandle options, IntPtr scan, UIntPtr length, Document[] catalogs, UIntPtr count,
            out TextHandle result, out TextHandle report);

        [DllImport(Name, CallingConvention = Cdecl)]
        internal static extern void fdtxml_free(IntPtr text);

        [StructLayout(LayoutKind.Sequential)]
        internal struct Document
        {
            internal IntPtr Data;
            internal UIntPtr Length;
        }
    }

    internal sealed class OptionsHandle : SafeHandle
    {
        private OptionsHandle() : base(IntPtr.Zero, true) { }

        public override bool IsInvalid => handle == IntPtr.Zero;

        protected override bool ReleaseHandle()
        {
            Native.fdtxml_options_free(handle);
            return true;
        }
    }

    /// <summary>A UTF-8 string that the library gave.</summary>
    internal sealed class TextHandle : SafeHandle
    {
        private TextHandle() : base(IntPtr.Zero, true) { }

        public override bool IsInvalid => handle == IntPtr.Zero;

        /// <summary>Copies the bytes, and frees them.</summary>
        internal byte[] Take()
        {
            using (this)
            {
                int length = 0;
                while (!IsInvalid && Marshal.ReadByte(handle, length) != 0)
                {
                    length++;
                }
                byte[] bytes = new byte[length];
                if (length > 0)
                {
                    Marshal.Copy(handle, bytes, 0, length);
                }
                return bytes;
            }
        }

        internal string TakeString() => Encoding.UTF8.GetString(Take());

        protected override bool ReleaseHandle()
        {
            Native.fdtxml_free(handle);
            return true;
        }
    }

    /// <summary>A string or bytes, held still so that the library can read them without a copy.</summary>
    internal sealed class Pinned : IDisposable
    {
        private GCHandle pin;

        internal Pinned(string text, string name) : this(text, 2L * (text?.Length ?? 0), name) { }

        internal Pinned(byte[] bytes, string name) : this(bytes, bytes?.Length ?? 0, name) { }

        private Pinned(object value, long length, string name)
        {
            if (value == null)
            {
                throw new ArgumentNullException(name);
            }
            pin = GCHandle.Alloc(value, GCHandleType.Pinned);
            Length = (UIntPtr)(ulong)length;
        }

        internal IntPtr Data => pin.AddrOfPinnedObject();

        internal UIntPtr Length { get; }

        public void Dispose() => pin.Free();
    }
}
