using System.Buffers;
using System.Text.Json;
using Springwood.CompilerServices;

namespace Springwood.AspNetCore.Remoting;

/// <summary>
/// Sends the calls of a generated client. Baggage and the trace are added as for any other <see cref="HttpClient"/>.
/// </summary>
internal sealed class RemoteClient(RemoteContract contract, Uri address, IServiceProvider root)
{
    private const int LongestDetail = 500;

    private readonly IHttpClientFactory _clients = root.GetRequiredService<IHttpClientFactory>();
    private readonly JsonSerializerOptions _json = RemoteContracts.JsonOf(root);
    private readonly string _idHeader = root.GetRequiredService<IOptions<SpringwoodWebOptions>>().Value.RequestIdHeader;

    public async Task<object?> CallAsync(int index, object?[] arguments, CancellationToken cancellation)
    {
        var method = contract.Methods[index];
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(address, method.Name))
        {
            Content = BodyOf(method, arguments),
        };
        if (Mdc.Get(WebKeys.RequestId) is string id && WorkIds.IsPlain(id))
        {
            request.Headers.TryAddWithoutValidation(_idHeader, id);
            if (WorkIds.CurrentRun is { } run)
            {
                request.Headers.TryAddWithoutValidation(WorkIds.RunHeader, run);
            }
        }
        else if (WorkIds.Current is { } cause)
        {
            request.Headers.TryAddWithoutValidation(WorkIds.CauseHeader, cause);
        }

        using var client = _clients.CreateClient(contract.Name);
        using var response = await client.SendAsync(request, cancellation).ConfigureAwait(false);
        byte[] body = await response.Content.ReadAsByteArrayAsync(cancellation).ConfigureAwait(false);

        // The 200 of a sign-in page, or of a site that has a page for any path, is no answer of the method's.
        bool isAnswer = response.IsSuccessStatusCode && response.RequestMessage?.Method != HttpMethod.Get
            && (response.StatusCode == System.Net.HttpStatusCode.NoContent
                || response.Content.Headers.ContentType?.MediaType == "application/json");
        if (!isAnswer)
        {
            throw FailureOf(method, response.StatusCode, body);
        }

        try
        {
            return method.Result is null ? null : JsonSerializer.Deserialize(body, _json.GetTypeInfo(method.Result));
        }
        catch (JsonException fault)
        {
            throw new RemoteCallException(
                $"{contract.Name}.{method.Name} answered with no {method.Result!.Name}. {fault.Message}", response.StatusCode);
        }
    }

    private ReadOnlyMemoryContent BodyOf(RemoteMethod method, object?[] arguments)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            foreach (var (parameter, argument) in method.Parameters.Zip(arguments))
            {
                json.WritePropertyName(parameter.Name);
                JsonSerializer.Serialize(json, argument, _json.GetTypeInfo(parameter.Type));
            }

            json.WriteEndObject();
        }

        return new(bytes.WrittenMemory) { Headers = { ContentType = new("application/json") } };
    }

    private RemoteCallException FailureOf(RemoteMethod method, System.Net.HttpStatusCode status, byte[] body)
    {
        var problem = Read(body);
        string? errorId = Text(WebKeys.ErrorId) is { } given && WorkIds.IsPlain(given) ? given : null;
        string detail = Text("detail") ?? Text("title")
            ?? ((int)status < 300 ? $"That is from a page or a redirect. Is Springwood:Remote:{contract.Name} right?" : "");
        var errors = problem.GetValueOrDefault("errors") is { ValueKind: JsonValueKind.Object } invalid
            ? invalid.EnumerateObject().ToList()
            : [];
        var failure = new RemoteCallException(
            $"{contract.Name}.{method.Name} answered {(int)status}. {detail[..Math.Min(detail.Length, LongestDetail)]}".TrimEnd(),
            status)
        {
            ErrorId = errorId,
            Errors = errors.Where(error => error.Value.ValueKind == JsonValueKind.Array).DistinctBy(error => error.Name)
                .ToDictionary(
                    error => error.Name,
                    error => error.Value.EnumerateArray().Select(message => message.ToString()).ToArray()),
        };
        if (errorId is not null)
        {
            ErrorIds.Assign(failure, errorId);
        }

        return failure;

        string? Text(string name) =>
            problem.GetValueOrDefault(name) is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;
    }

    private static Dictionary<string, JsonElement> Read(byte[] body)
    {
        try
        {
            return JsonElement.Parse(body) is { ValueKind: JsonValueKind.Object } problem
                ? problem.EnumerateObject().DistinctBy(member => member.Name)
                    .ToDictionary(member => member.Name, member => member.Value)
                : [];
        }
        catch (JsonException)
        {
            // A proxy's error page, for instance.
            return [];
        }
    }
}
