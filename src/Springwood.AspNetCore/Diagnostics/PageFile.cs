using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>The page, with its style and script inside it, under a policy that lets nothing else run or load.</summary>
internal static partial class PageFile
{
    // Each after those that it imports.
    private static readonly string[] Modules =
    [
        "dom.js", "times.js", "links.js", "server.js", "exceptions.js", "rows.js", "tail.js", "results.js", "timeline.js",
        "search.js", "errors.js", "levels.js", "targets.js", "outbox.js", "health.js", "main.js",
    ];

    private static readonly string Style = Read("page.css") + Read("events.css");
    private static readonly string Script = string.Concat(Modules.Select(name => ImportsAndExports().Replace(Read(name), "")));
    private static readonly string Html = Read("page.html")
        .Replace("/*style*/", Style, StringComparison.Ordinal).Replace("/*script*/", Script, StringComparison.Ordinal);

    private static readonly string Policy =
        $"default-src 'none'; style-src {Hash(Style)}; script-src {Hash(Script)}; connect-src 'self'; "
            + "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public static Task ServeAsync(HttpContext context)
    {
        JsonAnswer.SetHeaders(context.Response, "text/html; charset=utf-8");
        context.Response.Headers.ContentSecurityPolicy = Policy;
        context.Response.Headers["Referrer-Policy"] = "same-origin";
        return context.Response.WriteAsync(Html, context.RequestAborted);
    }

    // A browser hashes the text with its line ends made plain.
    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(PageFile).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    // The files are modules, so that a linter can check each. The page has them as one, which its policy names by a hash.
    [GeneratedRegex("^(import .*\n|export )", RegexOptions.Multiline)]
    private static partial Regex ImportsAndExports();

    private static string Hash(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";
}
