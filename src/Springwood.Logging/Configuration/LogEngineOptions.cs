using System.Reflection;
using Microsoft.Extensions.Configuration;

namespace Springwood;

/// <summary>The surroundings of an engine that has no host to take them from.</summary>
public sealed class LogEngineOptions
{
    /// <summary>Variables for <c>${…}</c>, as Java's <c>-D</c> gives them. They come before the environment.</summary>
    public IDictionary<string, string> Properties { get; } = new Dictionary<string, string>();

    /// <summary>The active profiles, for <c>springProfile</c>.</summary>
    public IList<string> Profiles { get; } = [];

    /// <summary>Settings, for <c>springProperty</c>, <c>Springwood:Logging</c> and <c>Logging:LogLevel</c>.</summary>
    public IConfiguration? Configuration { get; init; }

    /// <summary>The container that gives your appenders and filters their dependencies.</summary>
    public IServiceProvider? Services { get; init; }

    /// <summary>The clock of events and of rollovers.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>The assembly whose resources and plugins a configuration can name. It is the entry assembly by default.</summary>
    public Assembly? Application { get; init; } = Assembly.GetEntryAssembly();
}
