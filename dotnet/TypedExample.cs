// Writes a HART request and reads a response, as classes: TypedExample RESPONSE
// The classes come from `fdt xsd hart::communication --out xsd` and `xsd xsd/*.xsd /classes /namespace:Hart`.
using System;
using System.IO;
using FdtXml;

internal static class TypedExample
{
    private static void Main(string[] arguments)
    {
        using (Processor fdt = new Processor())
        {
            Hart.DataExchangeRequest request = new Hart.DataExchangeRequest
            {
                commandNumber = 44,
                communicationReference = "3F2504E0-4F89-41D3-9A0C-0305E82C3301",
                CommunicationData = new Hart.CommunicationData { byteArray = "07" },
            };
            Console.WriteLine(fdt.Write(new Hart.FDT { Item = request }).Value);

            Hart.FDT message = fdt.Read<Hart.FDT>(File.ReadAllText(arguments[0])).Value;
            Hart.DataExchangeResponse response = (Hart.DataExchangeResponse)message.Item;
            Console.WriteLine($"command {response.commandNumber}: {response.CommunicationData.byteArray}");
        }
    }
}
