using System.Text;
using System.Text.Json.Nodes;
using Springwood.Outbox;

namespace Shelter;

/// <summary>Requests that show what the log can do: sent by <c>--tour</c>, else printed to try by hand.</summary>
internal static class Tour
{
    private const string Adoption = """{"dogId":124,"owner":"Ann"}""";

    private static readonly Stop[] Stops =
    [
        new("[Mdc] on a minimal API parameter puts dogId on every line", "POST", "/dogs/123/pet", 200),
        new("The same in an MVC controller, with nothing left of the request before", "POST", "/food/456/resupply", 200),
        new("A search with two keys", "GET", "/dogs?breed=Beagle&favouriteFoodId=456", 200),
        new("With no favourite food there is no such key", "GET", "/dogs?breed=Beagle", 200),
        new("An adoption needs a keeper", "POST", "/adoptions", 401, Adoption),
        new("It is validated", "POST", "/adoptions", 400, """{"dogId":124,"owner":"A"}""", "Kim"),
        new(
            "Context from the request body, and an event that the outbox delivers after the commit",
            "POST",
            "/adoptions",
            200,
            Adoption,
            "Kim"),
        new(
            "A listener has the context of the request",
            "POST",
            "/food/donations",
            200,
            """{"donor":"Bob","foodId":456,"portions":5}"""),
        new(
            "A queued event, with a nested context for each puppy",
            "POST",
            "/litters",
            202,
            """{"motherId":123,"names":["Pip","Dot"]}"""),
        new("An outer handler logs an unknown dog, with its dogId", "POST", "/dogs/999/pet", 404),
        new("A request that goes well leaves no Debug lines", "POST", "/dogs/123/feed", 200),
        new(
            "A bug: the caller gets an errorId, and the log has it with the request's recorded Debug lines",
            "POST",
            "/dogs/125/feed",
            500),
    ];

    /// <summary>Returns whether every request got the status that it should.</summary>
    public static async Task<bool> RunAsync(Uri address, EventOutbox outbox)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        var wentWell = true;
        var answer = "";
        foreach (var stop in Stops)
        {
            Console.WriteLine($"\n# {stop.Title}\n> {stop.Method} {stop.Path} {stop.Body}".TrimEnd());
            using var request = new HttpRequestMessage(new(stop.Method), stop.Path);
            request.Content = stop.Body is null ? null : new StringContent(stop.Body, Encoding.UTF8, "application/json");
            request.Headers.Add(NameTag.Header, stop.Keeper is null ? [] : [stop.Keeper]);
            using var response = await client.SendAsync(request);
            answer = await response.Content.ReadAsStringAsync();
            Console.WriteLine($"< {(int)response.StatusCode} {answer}".TrimEnd());
            await AwaitDeliveriesAsync(outbox);
            if ((int)response.StatusCode != stop.Status)
            {
                Console.Error.WriteLine($"{stop.Method} {stop.Path} should have answered {stop.Status}.");
                wentWell = false;
            }
        }

        if (wentWell)
        {
            TellHowToOpen((string?)JsonNode.Parse(answer)?["errorId"]);
        }

        return wentWell;
    }

    public static void Suggest(Uri address)
    {
        Console.WriteLine($"The shelter is open at {address}, until Ctrl+C. Try:");
        foreach (var stop in Stops)
        {
            var body = stop.Body is null ? "" : $" -H 'Content-Type: application/json' -d '{stop.Body}'";
            var keeper = stop.Keeper is null ? "" : $" -H '{NameTag.Header}: {stop.Keeper}'";
            Console.WriteLine($"\n  # {stop.Title}\n  curl -X {stop.Method} '{new Uri(address, stop.Path)}'{keeper}{body}");
        }

        Console.WriteLine($"\nWith --environment Development, the diagnostics page is at {new Uri(address, "/springwood")}\n");
    }

    private static void TellHowToOpen(string? errorId) => Console.WriteLine($"""

        The same events are in a file, as JSON lines. To see the whole story of that last failure in your browser, run this in the
        repository. With the tool installed, it is just "springwood open …".

          dotnet run --project src/Springwood.Cli -- open "{Path.GetFullPath("logs/shelter.json")}" --id {errorId}
        """);

    // So that an event's lines stand under the request that published it.
    private static async Task AwaitDeliveriesAsync(EventOutbox outbox)
    {
        while (await outbox.GetStatusAsync() is { Backlog: > 0 })
        {
            await Task.Delay(10);
        }
    }

    private sealed record Stop(string Title, string Method, string Path, int Status, string? Body = null, string? Keeper = null);
}
