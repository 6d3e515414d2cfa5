// Prints "FILE<TAB>valid" or "FILE<TAB>first problem" for each path on standard input, as
// Microsoft's XDR validator sees it. The one argument is the folder that holds the schemas.
using System;
using System.IO;
using System.Xml;
using System.Xml.Schema;

internal sealed class FlatFolder : XmlUrlResolver
{
    private readonly string folder;

    public FlatFolder(string folder)
    {
        this.folder = Path.GetFullPath(folder);
    }

    public override Uri ResolveUri(Uri referrer, string reference)
    {
        return new Uri(Path.Combine(folder, Path.GetFileName(reference)));
    }
}

internal static class Oracle
{
    private static void Main(string[] arguments)
    {
        XmlResolver schemas = new FlatFolder(arguments[0]);
        for (string path = Console.ReadLine(); path != null; path = Console.ReadLine())
        {
            Console.WriteLine("{0}\t{1}", path, Judge(path, schemas).Replace('\n', ' ').Replace('\r', ' '));
        }
    }

    private static string Judge(string path, XmlResolver schemas)
    {
        using (Stream bytes = File.OpenRead(path))
        {
            try
            {
                XmlValidatingReader reader = new XmlValidatingReader(new XmlTextReader(Path.GetFullPath(path), bytes));
                reader.ValidationType = ValidationType.XDR;
                reader.XmlResolver = schemas;
                reader.ValidationEventHandler += (sender, problem) => { throw problem.Exception; };
                while (reader.Read())
                {
                }
                return "valid";
            }
            catch (Exception problem)
            {
                return problem.Message;
            }
        }
    }
}
