using Springwood.AspNetCore.Tests;

namespace Springwood.Conda;

public sealed class OpenSearchHistoryTests(OpenSearchServer server) : SharedHistory, IClassFixture<OpenSearchServer>
{
    protected override string NewAppender() => $$"""
        <appender name="a" class="OpenSearch" url="{{server.Url}}" index="{{Guid.NewGuid():N}}-%d{yyyy.MM}" neverBlock="false"/>
        """;

    protected override void Refresh() => server.Call("POST", "/_refresh");
}

public sealed class OpenSearchLogstashHistoryTests(OpenSearchServer server) : SharedHistory, IClassFixture<OpenSearchServer>
{
    protected override string NewAppender() => $"""
        <appender name="a" class="OpenSearch" url="{server.Url}" index="{Guid.NewGuid():N}" neverBlock="false">
          <encoder class="Logstash" includeInstance="true"/>
        </appender>
        """;

    protected override void Refresh() => server.Call("POST", "/_refresh");
}
