using System.Runtime.InteropServices;
using Acceptance;

// Runs the checks that the arguments name, or all. Some start this program again, with a role.
switch (args)
{
    case ["--print"]:
        ConsoleCheck.Print();
        return 0;
    case ["--write", var name]:
        FileChecks.WriteWhenTold(name);
        return 0;
    case ["--spool"]:
        SpoolCheck.LogAndWait();
        return 0;
}

Dictionary<string, Func<Task>> checks = new()
{
    ["console"] = ConsoleCheck.RunAsync,
    ["rolling"] = FileChecks.RollAsync,
    ["shared"] = FileChecks.ShareAsync,
    ["prudent"] = FileChecks.SharePrudentlyAsync,
    ["shared-rolling"] = FileChecks.ShareAndRollAsync,
    ["reload"] = FileChecks.ReloadAsync,
    ["spool"] = SpoolCheck.RunAsync,
    ["advice"] = AdviceCheck.RunAsync,
    ["service"] = ServiceCheck.RunAsync,
};
if (args.Except(checks.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no check \"{unknown}\". There are: {string.Join(", ", checks.Keys)}.");
    return 2;
}

Console.WriteLine($"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.OSDescription}");
Console.WriteLine($"Runtime async: {AdviceCheck.UsesRuntimeAsync}");
var root = Directory.CreateTempSubdirectory("springwood-");
foreach (string name in args.Length > 0 ? args : [.. checks.Keys])
{
    Environment.CurrentDirectory = root.CreateSubdirectory(name).FullName;
    try
    {
        await Task.Run(checks[name]).WaitAsync(TimeSpan.FromMinutes(2));
        Console.WriteLine($"ok {name}");
    }
    catch (Exception exception)
    {
        Console.WriteLine($"FAILED {name}, in {Environment.CurrentDirectory}: {exception}");
        return 1;
    }
}

// On Windows this also shows that no file was left open.
Environment.CurrentDirectory = AppContext.BaseDirectory;
root.Delete(recursive: true);
Console.WriteLine("All passed");
return 0;
