using System;
using System.Collections.Generic;
using System.IO;
using System.Text;
using System.Xml;
using System.Xml.Serialization;

namespace FdtXml
{
    /// <summary>Between XML and the classes that `xsd /classes` makes.</summary>
    internal static class Typed
    {
        /// <summary>With whichever prefixes the serializer likes.</summary>
        internal static string Serialize<T>(T value)
        {
            StringBuilder xml = new StringBuilder();
            XmlWriterSettings settings = new XmlWriterSettings { OmitXmlDeclaration = true, NewLineHandling = NewLineHandling.Entitize };
            using (XmlWriter writer = XmlWriter.Create(xml, settings))
            {
                new XmlSerializer(value.GetType()).Serialize(writer, value);
            }
            return xml.ToString();
        }

        /// <summary>What the classes have no member for becomes a warning.</summary>
        internal static Result<T> Deserialize<T>(Result<string> valid)
        {
            List<Diagnostic> warnings = new List<Diagnostic>(valid.Warnings);
            Action<string, string> lose = (code, name) =>
                warnings.Add(new Diagnostic(Severity.Warning, code, $"the classes of {typeof(T).Name} have no member for `{name}`, so it is left out"));
            XmlSerializer serializer = new XmlSerializer(typeof(T));
            serializer.UnknownAttribute += (sender, found) => lose("undeclared-attribute", found.Attr.Name);
            serializer.UnknownElement += (sender, found) => lose("undeclared-element", found.Element.Name);
            using (XmlReader reader = XmlReader.Create(new StringReader(valid.Value)))
            {
                if (!serializer.CanDeserialize(reader))
                {
                    string message = $"the root is `{reader.LocalName}` of `{reader.NamespaceURI}`, which is no {typeof(T).FullName}";
                    throw new FdtXmlException(new[] { new Diagnostic(Severity.Error, "wrong-root", message) });
                }
                return new Result<T>((T)serializer.Deserialize(reader), warnings.ToArray());
            }
        }
    }
}
