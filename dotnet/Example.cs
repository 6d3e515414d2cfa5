// Validates a scan, and finds the catalogue entry for each device: Example SCAN CATALOG
using System;
using System.IO;
using FdtXml;

internal static class Example
{
    private static int Main(string[] arguments)
    {
        string scan = File.ReadAllText(arguments[0]);
        using (Processor fdt = new Processor())
        {
            Report report = fdt.Validate(scan);
            foreach (Diagnostic found in report.Diagnostics)
            {
                Console.Error.WriteLine(found);
            }
            if (!report.IsValid)
            {
                return 1;
            }
            foreach (DeviceMatch device in fdt.Match(scan, File.ReadAllText(arguments[1])).Value)
            {
                string best = device.Candidates.Count > 0 ? "entry " + device.Candidates[0].Index : device.Error ?? "no entry";
                Console.WriteLine($"address {device.Address}: {best}");
            }
        }
        return 0;
    }
}
