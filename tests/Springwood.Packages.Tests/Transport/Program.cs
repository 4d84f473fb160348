using Springwood;

using var engine = LogEngine.Load("logback.xml");
var log = engine.CreateLogger("Shelter");
foreach (string message in args)
{
    log.Info(message);
}

engine.Flush();
Console.WriteLine($"written {engine.Appenders[0].Written}, dropped {engine.Appenders[0].Dropped}");
