// Validates each file from a string, with the C# library and with XmlValidatingReader in turns, and
// prints a row of medians: Compare SCHEMA_FOLDER FILE...
using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Xml;
using System.Xml.Schema;
using FdtXml;

internal static class Compare
{
    private const int Rounds = 21;

    private static void Main(string[] arguments)
    {
        // The reader is given its schemas compiled, which is its best case.
        XmlSchemaCollection schemas = new XmlSchemaCollection();
        Directory.SetCurrentDirectory(arguments[0]);
        foreach (string name in new[] { "FDTHARTCommunicationSchema.xml", "FDTHARTScanIdentSchema.xml", "FDTHARTIdentSchema.xml", "FDTDataTypesSchema.xml" })
        {
            schemas.Add("x-schema:" + name, name);
        }
        using (Processor fdt = new Processor())
        {
            foreach (string path in arguments.Skip(1))
            {
                string xml = File.ReadAllText(path);
                int calls = Math.Max(1, 500000 / xml.Length);
                List<double[]> rounds = Enumerable.Range(0, Rounds)
                    .Select(_ => new[] { Time(calls, () => Validate(fdt, xml)), Time(calls, () => Validate(schemas, xml)) })
                    .ToList();
                Func<Func<double[], double>, double> median = value => rounds.Select(value).OrderBy(own => own).ElementAt(Rounds / 2);
                Console.WriteLine(
                    $"| {Path.GetFileNameWithoutExtension(path)} | {Shown(median(own => own[0]))} | {Shown(median(own => own[1]))} | {median(own => own[1] / own[0]):0.0} |");
            }
        }
    }

    private static string Shown(double seconds) => seconds < 1e-3 ? $"{seconds * 1e6:0.0} \u00B5s" : $"{seconds * 1e3:0} ms";

    private static double Time(int calls, Action action)
    {
        Stopwatch watch = Stopwatch.StartNew();
        for (int call = 0; call < calls; call++)
        {
            action();
        }
        return watch.Elapsed.TotalSeconds / calls;
    }

    private static void Validate(Processor fdt, string xml)
    {
        if (!fdt.Validate(xml).IsValid)
        {
            throw new InvalidDataException();
        }
    }

    private static void Validate(XmlSchemaCollection schemas, string xml)
    {
        XmlValidatingReader reader = new XmlValidatingReader(new XmlTextReader(new StringReader(xml)));
        reader.ValidationType = ValidationType.XDR;
        reader.Schemas.Add(schemas);
        reader.ValidationEventHandler += (sender, problem) => { throw problem.Exception; };
        while (reader.Read())
        {
        }
    }
}
