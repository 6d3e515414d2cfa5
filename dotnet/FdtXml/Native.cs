using System;
using System.Runtime.InteropServices;
using System.Text;
using System.Threading;

namespace FdtXml
{
    /// <summary>The functions of fdtxml.h, bound to this assembly's <see cref="Library"/>.</summary>
    internal sealed class Native
    {
        internal readonly OptionsNewFunction OptionsNew;
        internal readonly FreeFunction OptionsFree;
        internal readonly AddSchemasFunction OptionsAddSchemas;
        internal readonly SetFlagFunction OptionsSetLenient;
        internal readonly SetFlagFunction OptionsSetRules;
        internal readonly ValidateFunction Validate;
        internal readonly ConvertFunction Convert;
        internal readonly MatchFunction Match;
        internal readonly FreeFunction Free;

        private static readonly Lazy<Native> Instance =
            new Lazy<Native>(() => new Native(Library.Loaded), LazyThreadSafetyMode.PublicationOnly);

        private Native(Library library)
        {
            OptionsNew = library.Function<OptionsNewFunction>("fdtxml_options_new");
            OptionsFree = library.Function<FreeFunction>("fdtxml_options_free");
            OptionsAddSchemas = library.Function<AddSchemasFunction>("fdtxml_options_add_schemas");
            OptionsSetLenient = library.Function<SetFlagFunction>("fdtxml_options_set_lenient");
            OptionsSetRules = library.Function<SetFlagFunction>("fdtxml_options_set_rules");
            Validate = library.Function<ValidateFunction>("fdtxml_validate");
            Convert = library.Function<ConvertFunction>("fdtxml_convert");
            Match = library.Function<MatchFunction>("fdtxml_match");
            Free = library.Function<FreeFunction>("fdtxml_free");
        }

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        internal delegate OptionsHandle OptionsNewFunction();

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        internal delegate void FreeFunction(IntPtr allocation);

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        internal delegate int AddSchemasFunction(OptionsHandle options, byte[] folder, out TextHandle report);

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        internal delegate int SetFlagFunction(OptionsHandle options, int isOn);

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        internal delegate int ValidateFunction(OptionsHandle options, IntPtr data, UIntPtr length, out TextHandle report);

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        internal delegate int ConvertFunction(
            OptionsHandle options, IntPtr data, UIntPtr length, int target, out TextHandle output, out TextHandle report);

        [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
        internal delegate int MatchFunction(
            OptionsHandle options, IntPtr scan, UIntPtr length, Document[] catalogs, UIntPtr count,
            out TextHandle result, out TextHandle report);

        /// <summary>The functions. The first use loads the library.</summary>
        internal static Native Functions => Instance.Value;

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
            Native.Functions.OptionsFree(handle);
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
            Native.Functions.Free(handle);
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
