// The tests of the C# library. The one argument is the folder `examples`.
// Define CORE for .NET Core, which has no AppDomains.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using System.Threading.Tasks;
using FdtXml;

internal static class Tests
{
    private const string Display = "<Display xmlns='x-schema:FDTDataTypesSchema.xml' string='\u00E4\U0001F600'/>";
    private const string Abort = "<Abort xmlns='x-schema:FDTHARTCommunicationSchema.xml'\n l\u00E4ter='1'/>";
    private static Processor Strict;
    private static string examples;

    private static int Main(string[] arguments)
    {
        examples = arguments[0];
        // As the first call of the process.
        Equal(3, Processor.Version.Split('.').Length);
        Strict = new Processor();
        Action[] tests =
        {
            DiagnosticsAreTyped, OptionsApply, TextSurvivesConversion, DevicesAreMatched, MisuseThrows, ThreadsShareAProcessor,
            ClassesAreValidatedAndGetTheirPrefixes,
#if !CORE
            ResultsCrossAnAppDomain,
#endif
        };
        int failed = 0;
        foreach (Action test in tests)
        {
            try
            {
                test();
            }
            catch (Exception problem)
            {
                Console.WriteLine($"{test.Method.Name}: {problem}");
                failed++;
            }
        }
        Console.WriteLine($"{tests.Length - failed} passed, {failed} failed");
        return failed;
    }

    private static void Equal<T>(T expected, T found)
    {
        if (!EqualityComparer<T>.Default.Equals(expected, found))
        {
            throw new InvalidOperationException($"found {found}, expected {expected}");
        }
    }

    private static T Throws<T>(Action action) where T : Exception
    {
        try
        {
            action();
        }
        catch (T thrown)
        {
            return thrown;
        }
        throw new InvalidOperationException($"expected {typeof(T).Name}");
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(examples, path));

    private static void DiagnosticsAreTyped()
    {
        Equal(0, Strict.Validate("<?xml version='1.0' encoding='windows-1252'?>" + Display).Diagnostics.Count);
        Equal(true, Strict.Validate(Encoding.UTF8.GetBytes(Display)).IsValid);
        Equal("malformed-xml", Strict.Validate("").Diagnostics.Single().Code);
        Diagnostic found = Strict.Validate(Abort).Diagnostics.Single();
        Equal("Error undeclared-attribute 2:2 /Abort/@l\u00E4ter", $"{found.Severity} {found.Code} {found.Line}:{found.Column} {found.Path}");
    }

    private static void OptionsApply()
    {
        using (Processor lenient = new Processor(true, new[] { Path.Combine(examples, "own-schema") }))
        {
            Equal(Severity.Warning, lenient.Validate(Abort).Diagnostics.Single().Severity);
            Equal(true, lenient.Validate(Read("own-schema/scan.xml")).IsValid);
        }
        string otherBus = Read("samples/hart/scan.xml").Replace("036D1498", "136D1498");
        Equal(0, Strict.Validate(otherBus).Diagnostics.Count);
        Equal("bus-category", new Processor(rules: true).Validate(otherBus).Diagnostics.Single().Code);
        Equal(false, Strict.Validate(Read("own-schema/scan.xml")).IsValid);
        Equal("io", Throws<FdtXmlException>(() => new Processor(schemaFolders: new[] { "no such folder" })).Diagnostics[0].Code);
    }

    private static void TextSurvivesConversion()
    {
        Equal(true, Strict.ToXml(Strict.ToJson(Display).Value).Value.Contains("\"\u00E4\U0001F600\""));
        Equal("dropped-comment", Strict.ToJson("<!---->" + Display).Warnings.Single().Code);
        Equal("invalid-json", Throws<FdtXmlException>(() => Strict.ToXml("{")).Diagnostics[0].Code);
    }

    private static void DevicesAreMatched()
    {
        string scan = Read("samples/hart/scan.xml");
        IReadOnlyList<DeviceMatch> devices = Strict.Match(scan, Read("samples/modbus/catalog.xml"), Read("samples/hart/catalog.xml")).Value;
        Candidate best = devices[0].Candidates[0];
        Equal("1 1 specificSupport timeout", $"{best.Catalog} {best.Index} {best.SupportLevel} {devices[2].Error}");
        Equal(0, Strict.Match(scan).Value[0].Candidates.Count);
        Equal("catalog 0", Throws<FdtXmlException>(() => Strict.Match(scan, scan)).Diagnostics[0].File);
    }

    private static void MisuseThrows()
    {
        Throws<ArgumentNullException>(() => Strict.Validate((string)null));
        Throws<ArgumentNullException>(() => Strict.Match(Display, Display, null));
        Processor disposed = new Processor();
        disposed.Dispose();
        Throws<ObjectDisposedException>(() => disposed.Validate(Display));
    }

    private static void ResultsCrossAnAppDomain()
    {
        AppDomain domain = AppDomain.CreateDomain("dtm", null, AppDomain.CurrentDomain.SetupInformation);
        Dtm dtm = (Dtm)domain.CreateInstanceAndUnwrap(typeof(Dtm).Assembly.FullName, typeof(Dtm).FullName);
        Equal(2L, dtm.Validate(Abort).Diagnostics.Single().Line);
        Equal(1, dtm.Match(Read("samples/hart/scan.xml"), Read("samples/hart/catalog.xml")).Value[0].Candidates[0].Index);
        Equal("undeclared-attribute", Throws<FdtXmlException>(() => dtm.Match(Read("samples/hart/scan.xml").Replace("<IdTag ", "<IdTag a='1' "), Display)).Diagnostics[0].Code);
        AppDomain.Unload(domain);
    }

    private static void ClassesAreValidatedAndGetTheirPrefixes()
    {
        Hart.ConnectRequest request = new Hart.ConnectRequest { tag = "a\n<\u00E4", ShortAddress = new Hart.ShortAddress { shortAddress = 3 } };
        string xml = Strict.Write(new Hart.FDT { Item = request }).Value;
        Equal(0, new Processor(rules: true).Validate(xml).Diagnostics.Count);
        Result<Hart.FDT> read = Strict.Read<Hart.FDT>(xml);
        Equal("a\n<\u00E4 0", $"{((Hart.ConnectRequest)read.Value.Item).tag} {read.Warnings.Count}");
        Equal(2, new Processor(true).Read<Hart.FDT>(xml.Replace("shortAddress=", "more='1' shortAddress=")).Warnings.Count);
        Equal("wrong-root", Throws<FdtXmlException>(() => Strict.Read<Hart.FDT>(Display)).Diagnostics[0].Code);
        request.tag = null;
        Equal("missing-attribute", Throws<FdtXmlException>(() => Strict.Write(new Hart.FDT { Item = request })).Diagnostics[0].Code);
    }

    private static void ThreadsShareAProcessor()
    {
        Parallel.For(0, 2000, turn => Equal(turn % 2 == 0, Strict.Validate(turn % 2 == 0 ? Display : Abort).IsValid));
    }
}

internal sealed class Dtm : MarshalByRefObject
{
    private readonly Processor fdt = new Processor();

    public Report Validate(string xml) => fdt.Validate(xml);

    public Result<IReadOnlyList<DeviceMatch>> Match(string scan, string catalog) => fdt.Match(scan, catalog);
}
