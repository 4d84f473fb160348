using System.Text;
using System.Text.Json.Nodes;

namespace Springwood.Conda;

/// <summary>A real OpenSearch on loopback, with its settings and data in a temporary folder.</summary>
public sealed class OpenSearchServer : IDisposable
{
    private const int SecondsToStart = 300;

    private readonly TempFolder _folder = new();
    private readonly HttpClient _client = new();
    private readonly int _port = Postgres.FreePort();
    private readonly int _transportPort = Postgres.FreePort();
    private ChildProcess _process;

    public OpenSearchServer()
    {
        // It wants to write beside its programs, and refuses to run as root.
        Run("cp", "-rL", Path.Combine(CondaEnvironment.Path, "libexec/opensearch/."), ".");
        Directory.CreateDirectory(_folder["plugins"]);
        if (Environment.IsPrivilegedProcess)
        {
            Run("chown", "-R", "nobody", ".");
        }

        Start();
    }

    public string Url => $"http://127.0.0.1:{_port}";

    public void Start()
    {
        string[] user = Environment.IsPrivilegedProcess ? ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"] : [];
        _process = new(
            _folder.Root,
            [
                .. user, _folder["bin/opensearch"], "-Ediscovery.type=single-node", "-Enetwork.host=127.0.0.1",
                $"-Ehttp.port={_port}", $"-Etransport.port={_transportPort}",
                "-Ecluster.routing.allocation.disk.threshold_enabled=false",
            ],
            new() { ["OPENSEARCH_JAVA_HOME"] = Path.Combine(CondaEnvironment.Path, "lib/jvm") });
        Eventually.True(() => RabbitMq.Listens(_port), "OpenSearch", SecondsToStart);
        Call("GET", "_cluster/health?wait_for_status=yellow&timeout=90s");
    }

    /// <summary>Kills it.</summary>
    public void Stop() => Interlocked.Exchange(ref _process, null)?.Dispose();

    public JsonNode Call(string method, string path, string json = null)
    {
        using var request = new HttpRequestMessage(new(method), $"{Url}/{path}");
        request.Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json");
        using var response = _client.Send(request);
        return JsonNode.Parse(response.Content.ReadAsStream());
    }

    public int Count(string index, string query = "*")
    {
        Call("POST", $"{index}/_refresh");
        return (int?)Call("GET", $"{index}/_count?q={Uri.EscapeDataString(query)}")["count"] ?? 0;
    }

    public void Dispose()
    {
        Stop();
        _client.Dispose();
        _folder.Dispose();
    }

    private void Run(params string[] command)
    {
        using var process = new ChildProcess(_folder.Root, command);
        process.Succeed();
    }
}
