using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using Springwood.Logging;
using Springwood.Logging.Configuration;

namespace Springwood.Cli.Check;

/// <summary>Loads a built application beside the tool, for its plugins and resources. Its <c>Main</c> does not run.</summary>
internal static class ApplicationLoader
{
    public static Assembly? Load(string path, ConfigReport report)
    {
        try
        {
            string fullPath = Path.GetFullPath(path);
            var application = AssemblyLoadContext.Default.LoadFromAssemblyPath(fullPath);
            string[] folders = [Path.GetDirectoryName(fullPath)!, .. WebFrameworkFolders()];
            AssemblyLoadContext.Default.Resolving += (context, name) =>
                folders.Select(folder => Path.Combine(folder, name.Name + ".dll")).FirstOrDefault(File.Exists) is { } file
                    ? context.LoadFromAssemblyPath(file)
                    : null;
            LogPlugins.Registry.RegisterPartsOf(application);
            return application;
        }
        catch (Exception exception) when (exception is IOException or BadImageFormatException or TypeLoadException
            or MissingMemberException or ArgumentException)
        {
            report.Error(new ConfigPlace(path), $"the application cannot be loaded: {exception.Message.Trim().TrimEnd('.')}. "
                + "Name its .dll in the build's output, and use the tool of the same version as its Springwood packages.");
            return null;
        }
    }

    // A web application's references lie in a shared framework that the tool itself does not need.
    private static IEnumerable<string> WebFrameworkFolders()
    {
        string versions = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "Microsoft.AspNetCore.App");
        return Directory.Exists(versions)
            ? Directory.GetDirectories(Path.GetFullPath(versions), $"{Environment.Version.Major}.*").OrderDescending()
            : [];
    }
}
