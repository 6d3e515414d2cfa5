using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;
using System.Text;

// The serializer assigns the fields.
#pragma warning disable 649

namespace FdtXml
{
    /// <summary>Whether a diagnostic makes its document invalid.</summary>
    public enum Severity
    {
        /// <summary>It does.</summary>
        Error,

        /// <summary>It does not.</summary>
        Warning,
    }

    /// <summary>One problem, with its place.</summary>
    [DataContract, Serializable]
    public sealed class Diagnostic
    {
        [DataMember(Name = "severity")]
        private string severity;

        internal Diagnostic(Severity severity, string code, string message)
        {
            this.severity = severity == Severity.Warning ? "warning" : "error";
            Code = code;
            Message = message;
            Path = "";
        }

        /// <summary>Whether it makes the document invalid.</summary>
        public Severity Severity => severity == "warning" ? Severity.Warning : Severity.Error;

        /// <summary>Its kind, such as "invalid-value". Codes are stable.</summary>
        [DataMember(Name = "code")]
        public string Code { get; private set; }

        /// <summary>The cause and the fix, in words that may change.</summary>
        [DataMember(Name = "message")]
        public string Message { get; private set; }

        /// <summary>The line, from 1, if it has one.</summary>
        [DataMember(Name = "line")]
        public long? Line { get; private set; }

        /// <summary>The column, from 1, if it has one.</summary>
        [DataMember(Name = "column")]
        public long? Column { get; private set; }

        /// <summary>The path of the element or attribute.</summary>
        [DataMember(Name = "path")]
        public string Path { get; private set; }

        /// <summary>The schema, scan or catalogue that it is about; null for the one document.</summary>
        [DataMember(Name = "file")]
        public string File { get; private set; }

        /// <summary>The place, the code and the message.</summary>
        public override string ToString() =>
            (File == null ? "" : File + ":") + (Line == null ? "" : $"{Line}:{Column}: ") + $"{severity}[{Code}]: {Message}";
    }

    /// <summary>What was found in the input.</summary>
    [DataContract, Serializable]
    public sealed class Report
    {
        private static readonly byte[] CleanJson = Encoding.ASCII.GetBytes("{\"valid\":true,\"diagnostics\":[]}");
        private static readonly Report Clean = new Report { IsValid = true, diagnostics = new Diagnostic[0] };

        [DataMember(Name = "diagnostics")]
        private Diagnostic[] diagnostics;

        private Report() { }

        /// <summary>Whether there is no error. There may be warnings.</summary>
        [DataMember(Name = "valid")]
        public bool IsValid { get; private set; }

        /// <summary>The errors and warnings, in the order in which they were found.</summary>
        public IReadOnlyList<Diagnostic> Diagnostics => diagnostics;

        // Parsing the usual answer would take longer than validating a message.
        internal static Report From(TextHandle json)
        {
            byte[] bytes = json.Take();
            bool isClean = bytes.Length == CleanJson.Length && bytes.SequenceEqual(CleanJson);
            return isClean ? Clean : Json<Report>.Parse(bytes);
        }
    }

    /// <summary>A result, with the warnings from making it.</summary>
    /// <typeparam name="T">The kind of result.</typeparam>
    [Serializable]
    public sealed class Result<T>
    {
        internal Result(T value, IReadOnlyList<Diagnostic> warnings)
        {
            Value = value;
            Warnings = warnings;
        }

        /// <summary>What was made.</summary>
        public T Value { get; }

        /// <summary>What was tolerated.</summary>
        public IReadOnlyList<Diagnostic> Warnings { get; }
    }

    /// <summary>A catalogue entry that fits a device.</summary>
    [DataContract, Serializable]
    public sealed class Candidate
    {
        private Candidate() { }

        /// <summary>The catalogue, from 0 in the order in which they were given.</summary>
        [DataMember(Name = "catalog")]
        public int Catalog { get; private set; }

        /// <summary>The entry, from 0 in document order.</summary>
        [DataMember(Name = "index")]
        public int Index { get; private set; }

        /// <summary>How fully it supports the device, such as "specificSupport".</summary>
        [DataMember(Name = "support_level")]
        public string SupportLevel { get; private set; }

        /// <summary>How many values it constrains.</summary>
        [DataMember(Name = "constrained")]
        public int Constrained { get; private set; }

        /// <summary>The name of the device type, or null if the catalogue has none.</summary>
        [DataMember(Name = "name")]
        public string Name { get; private set; }

        /// <summary>The vendor of the device type, or null if the catalogue has none.</summary>
        [DataMember(Name = "vendor")]
        public string Vendor { get; private set; }

        /// <summary>Whether it constrains nothing, so that it fits every device on its bus.</summary>
        [DataMember(Name = "bus_only")]
        public bool IsBusOnly { get; private set; }
    }

    /// <summary>What was found for one scanned device.</summary>
    [DataContract, Serializable]
    public sealed class DeviceMatch
    {
        [DataMember(Name = "candidates")]
        private Candidate[] candidates;

        private DeviceMatch() { }

        /// <summary>Its bus address, or null.</summary>
        [DataMember(Name = "address")]
        public string Address { get; private set; }

        /// <summary>The communication error that the scan holds for it, or null.</summary>
        [DataMember(Name = "error")]
        public string Error { get; private set; }

        /// <summary>Whether the second candidate is as good as the first.</summary>
        [DataMember(Name = "tie")]
        public bool IsTie { get; private set; }

        /// <summary>Whether the scan did not finish, so that other devices may be missing.</summary>
        [DataMember(Name = "incomplete_scan")]
        public bool IsScanIncomplete { get; private set; }

        /// <summary>The entries that fit, best first.</summary>
        public IReadOnlyList<Candidate> Candidates => candidates;
    }

    /// <summary>An input is invalid, or a schema folder cannot be read.</summary>
    [Serializable]
    public sealed class FdtXmlException : Exception
    {
        internal FdtXmlException(IReadOnlyList<Diagnostic> diagnostics)
            : base(diagnostics.First(found => found.Severity == Severity.Error).ToString())
        {
            Diagnostics = diagnostics;
        }

        private FdtXmlException(SerializationInfo info, StreamingContext context) : base(info, context)
        {
            Diagnostics = (Diagnostic[])info.GetValue(nameof(Diagnostics), typeof(Diagnostic[]));
        }

        /// <summary>All errors and warnings.</summary>
        public IReadOnlyList<Diagnostic> Diagnostics { get; }

        /// <summary>Takes the diagnostics along into another AppDomain.</summary>
        /// <param name="info">Where they go.</param>
        /// <param name="context">What for.</param>
        [System.Security.SecurityCritical]
        public override void GetObjectData(SerializationInfo info, StreamingContext context)
        {
            base.GetObjectData(info, context);
            info.AddValue(nameof(Diagnostics), Diagnostics.ToArray());
        }
    }

    internal static class Json<T>
    {
        internal static T Parse(byte[] bytes) =>
            (T)new DataContractJsonSerializer(typeof(T)).ReadObject(new MemoryStream(bytes));
    }
}
