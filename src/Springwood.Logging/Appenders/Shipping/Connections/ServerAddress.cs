using System.Globalization;

namespace Springwood.Logging.Shipping;

/// <summary>A server's host and port.</summary>
/// <param name="host">A name or an IP address.</param>
/// <param name="port">The port.</param>
public sealed class ServerAddress(string host, int port)
{
    /// <summary>A name or an IP address.</summary>
    public string Host { get; } = host;

    /// <summary>The port.</summary>
    public int Port { get; } = port;

    /// <summary>
    /// Reads a setting that may be repeated, and in which commas part <c>host</c>, <c>host:port</c> or <c>[::1]:port</c>.
    /// </summary>
    public static IReadOnlyList<ServerAddress> ReadAll(PluginSettings settings, string name, int defaultPort)
    {
        ArgumentNullException.ThrowIfNull(settings);
        var found = new List<ServerAddress>();
        foreach (string text in settings.Texts(name)
            .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)))
        {
            int colon = text.LastIndexOf(':');
            bool hasPort = colon >= 0 && (text.IndexOf(':') == colon || text[colon - 1] == ']');
            int given = defaultPort;
            string host = (hasPort ? text[..colon] : text).Trim(' ', '[', ']');
            if (host.Length == 0 || host.AsSpan().ContainsAny("/@ ")
                || (hasPort && !int.TryParse(text.AsSpan(colon + 1), CultureInfo.InvariantCulture, out given))
                || given is < 1 or > ushort.MaxValue)
            {
                string shown = ConfigReport.Quote(text[(text.LastIndexOf('@') + 1)..]);
                settings.Error(
                    name, $"\"{name}\" of {settings.Title} has {shown}, but takes host:port, with a port up to 65535.");
            }

            found.Add(new ServerAddress(host, given));
        }

        return found;
    }

    /// <summary>It as <c>host:port</c>.</summary>
    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
