// Loads each folder's FdtXml.dll into one process, as a frame application loads its DTMs, and prints
// which native library each one gets: FrameApplication FOLDER...
using System;
using System.IO;
using System.Reflection;

internal static class FrameApplication
{
    private static void Main(string[] folders)
    {
        foreach (string folder in folders)
        {
            Assembly assembly = Assembly.LoadFile(Path.GetFullPath(Path.Combine(folder, "FdtXml.dll")));
            Console.WriteLine($"{Path.GetFileName(folder)}: {Use(assembly.GetType("FdtXml.Processor"))}");
        }
    }

    /// <summary>Validates a document, and returns the native library's version.</summary>
    private static string Use(Type processorType)
    {
        try
        {
            using (IDisposable processor = (IDisposable)Activator.CreateInstance(processorType, false, null))
            {
                processorType.GetMethod("Validate", new[] { typeof(string) }).Invoke(processor, new object[] { "<FDT/>" });
            }
            return (string)processorType.GetProperty("Version").GetValue(null);
        }
        catch (TargetInvocationException failure)
        {
            return $"{failure.InnerException.GetType().Name}: {failure.InnerException.Message}";
        }
    }
}
