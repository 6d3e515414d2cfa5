using System;
using System.Collections.Generic;
using System.Linq;
using System.Text;

namespace FdtXml
{
    /// <summary>
    /// Validates, converts and matches FDT documents. It keeps the schemas that it has loaded, and can
    /// be used from many threads.
    /// </summary>
    public sealed class Processor : IDisposable
    {
        private const int XmlTarget = 0;
        private const int JsonTarget = 1;
        private readonly OptionsHandle options;

        /// <summary>A processor with the bundled schemas, and any others.</summary>
        /// <param name="lenient">Whether undeclared content and common quirks are only warnings.</param>
        /// <param name="schemaFolders">Where to look for schemas first, at any depth.</param>
        /// <param name="rules">Whether Validate also warns of the rules that no schema can state.</param>
        /// <exception cref="FdtXmlException">A folder cannot be read.</exception>
        /// <exception cref="DllNotFoundException">The native library is missing.</exception>
        public Processor(bool lenient = false, IEnumerable<string> schemaFolders = null, bool rules = false)
        {
            options = NewOptions(lenient, schemaFolders, rules);
        }

        /// <summary>The same without the rules.</summary>
        /// <param name="lenient">Whether undeclared content and common quirks are only warnings.</param>
        /// <param name="schemaFolders">Where to look for schemas first, at any depth.</param>
        public Processor(bool lenient, IEnumerable<string> schemaFolders) : this(lenient, schemaFolders, false) { }

        private static OptionsHandle NewOptions(bool lenient, IEnumerable<string> schemaFolders, bool rules)
        {
            OptionsHandle options = Native.Functions.OptionsNew();
            Native.Functions.OptionsSetLenient(options, lenient ? 1 : 0);
            Native.Functions.OptionsSetRules(options, rules ? 1 : 0);
            foreach (string folder in schemaFolders ?? Enumerable.Empty<string>())
            {
                if (folder == null || folder.Contains("\0"))
                {
                    throw new ArgumentException("A folder is null or holds a NUL.", nameof(schemaFolders));
                }
                TextHandle report;
                Native.Functions.OptionsAddSchemas(options, Encoding.UTF8.GetBytes(folder + "\0"), out report);
                Checked(report);
            }
            return options;
        }

        /// <summary>The version of the native library.</summary>
        public static string Version => Library.Loaded.Version;

        /// <summary>Checks a document against its schemas. An invalid one is no exception.</summary>
        /// <param name="xml">The document. An encoding that it declares is ignored.</param>
        public Report Validate(string xml) => Validate(new Pinned(xml, nameof(xml)));

        /// <summary>The same for the bytes of a file.</summary>
        /// <param name="xml">The document, in UTF-8, UTF-16 or the code page that it declares.</param>
        public Report Validate(byte[] xml) => Validate(new Pinned(xml, nameof(xml)));

        /// <summary>Validates a document and writes it as JSON.</summary>
        /// <param name="document">XML or JSON.</param>
        /// <exception cref="FdtXmlException">It is invalid.</exception>
        public Result<string> ToJson(string document) => Convert(document, JsonTarget);

        /// <summary>Validates a document and writes it as XML.</summary>
        /// <param name="document">XML or JSON.</param>
        /// <exception cref="FdtXmlException">It is invalid.</exception>
        public Result<string> ToXml(string document) => Convert(document, XmlTarget);

        /// <summary>Validates a document, and reads it into a class that `xsd /classes` has made.</summary>
        /// <typeparam name="T">The class of its root.</typeparam>
        /// <param name="xml">The document.</param>
        /// <exception cref="FdtXmlException">It is invalid, or has another root.</exception>
        public Result<T> Read<T>(string xml) => Typed.Deserialize<T>(ToXml(xml ?? throw new ArgumentNullException(nameof(xml))));

        /// <summary>Writes such a class as valid XML, with the prefixes that FDT software looks up.</summary>
        /// <typeparam name="T">The class of the root.</typeparam>
        /// <param name="value">The root.</param>
        /// <exception cref="FdtXmlException">It is invalid.</exception>
        public Result<string> Write<T>(T value) =>
            value == null ? throw new ArgumentNullException(nameof(value)) : ToXml(Typed.Serialize(value));

        /// <summary>Finds the catalogue entries that fit each device, in the order of the scan.</summary>
        /// <param name="scan">A scan document or a topology scan.</param>
        /// <param name="catalogs">Catalogues or DTM information documents.</param>
        /// <exception cref="FdtXmlException">One of them is invalid.</exception>
        public Result<IReadOnlyList<DeviceMatch>> Match(string scan, params string[] catalogs)
        {
            if (catalogs == null)
            {
                throw new ArgumentNullException(nameof(catalogs));
            }
            List<Pinned> pins = new List<Pinned> { new Pinned(scan, nameof(scan)) };
            try
            {
                // One more than is read, because an empty array may be passed as NULL.
                Native.Document[] documents = new Native.Document[catalogs.Length + 1];
                for (int index = 0; index < catalogs.Length; index++)
                {
                    pins.Add(new Pinned(catalogs[index], nameof(catalogs)));
                    documents[index] = new Native.Document { Data = pins.Last().Data, Length = pins.Last().Length };
                }
                TextHandle result, report;
                Native.Functions.Match(options, pins[0].Data, pins[0].Length, documents, (UIntPtr)catalogs.Length, out result, out report);
                byte[] json = result.Take();
                Report warnings = Checked(report);
                return new Result<IReadOnlyList<DeviceMatch>>(Json<DeviceMatch[]>.Parse(json), warnings.Diagnostics);
            }
            finally
            {
                pins.ForEach(pin => pin.Dispose());
            }
        }

        /// <summary>Frees the loaded schemas, once the calls that are running have ended.</summary>
        public void Dispose() => options.Dispose();

        private static Report Checked(TextHandle json)
        {
            Report report = Report.From(json);
            if (!report.IsValid)
            {
                throw new FdtXmlException(report.Diagnostics);
            }
            return report;
        }

        private Report Validate(Pinned xml)
        {
            using (xml)
            {
                TextHandle report;
                Native.Functions.Validate(options, xml.Data, xml.Length, out report);
                return Report.From(report);
            }
        }

        private Result<string> Convert(string document, int target)
        {
            using (Pinned pinned = new Pinned(document, nameof(document)))
            {
                TextHandle output, report;
                Native.Functions.Convert(options, pinned.Data, pinned.Length, target, out output, out report);
                return new Result<string>(output.TakeString(), Checked(report).Diagnostics);
            }
        }
    }
}
