using Microsoft.Extensions.Hosting;

namespace Springwood.Probe;

/// <summary>Logs what could harm the program or give away a secret.</summary>
[Log]
public static partial class Hazards
{
    public static void SecretsWithoutHost(string secret)
    {
        using var scope = Mdc.Push("apiKey", secret);
        Log.Info($"early {new Login("ann", secret)}");
    }

    public static void SecretsOfUnbuiltHost(string secret)
    {
        Log.Info($"early {new Dictionary<string, string> { ["iban"] = secret }}");
        NewBuilder();
    }

    public static void SecretsAfterHost(string secret)
    {
        NewBuilder().Build().Dispose();
        using var scope = Mdc.Push("iban", secret);
        Log.Info($"late {secret:@iban}");
        throw new InvalidOperationException("The end");
    }

    public static void HugeSpan()
    {
        using var engine = LogEngine.Create(log => log.File("out.log").Pattern("%m%n"));
        char[] dump = new char[80_000_000];
        Array.Fill(dump, 'x');
        Log.Info($"Dump {dump.AsSpan()} of {7}");
    }

    private static HostApplicationBuilder NewBuilder() =>
        Host.CreateApplicationBuilder(["--Springwood:Logging:Redact=iban"]).AddSpringwood();

    private sealed record Login(string User, string Password);
}
