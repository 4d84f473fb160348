using System.Globalization;
using Springwood;
using Springwood.Network.Probe;

if (args is ["kafka"])
{
    MockCluster.Run();
    return;
}

if (args is [var config, "flood"])
{
    PoolFlood.Run(config);
    return;
}

// It logs the numbers from A up to B for each line "A B". Nothing here names a package: the configuration finds them.
var engine = LogEngine.Load(args[0]);
var log = engine.CreateLogger("numbers");
while (Console.ReadLine()?.Split(' ') is [var from, var to])
{
    for (int n = int.Parse(from, CultureInfo.InvariantCulture); n < int.Parse(to, CultureInfo.InvariantCulture); n++)
    {
        log.Info($"{n}");
    }

    Console.WriteLine($"logged {to}");
}

if (args is not [_, "undisposed"])
{
    engine.Flush();
    engine.Dispose();
}
