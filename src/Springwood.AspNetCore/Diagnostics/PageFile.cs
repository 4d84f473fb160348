using System.Security.Cryptography;
using System.Text;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>The page, with its style and script inside it, under a policy that lets nothing else run or load.</summary>
internal static class PageFile
{
    private static readonly string Style = Read("page.css");
    private static readonly string Script =
        string.Concat(((string[])["common.js", "events.js", "levels.js", "health.js", "main.js"]).Select(Read));
    private static readonly string Html = Read("page.html")
        .Replace("/*style*/", Style, StringComparison.Ordinal).Replace("/*script*/", Script, StringComparison.Ordinal);

    private static readonly string Policy =
        $"default-src 'none'; style-src {Hash(Style)}; script-src {Hash(Script)}; connect-src 'self'; "
            + "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public static Task ServeAsync(HttpContext context)
    {
        var headers = context.Response.Headers;
        (headers.ContentType, headers.ContentSecurityPolicy) = ("text/html; charset=utf-8", Policy);
        headers.CacheControl = "no-store";
        headers.XContentTypeOptions = "nosniff";
        return context.Response.WriteAsync(Html, context.RequestAborted);
    }

    // A browser hashes the text with its line ends made plain.
    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(PageFile).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Hash(string text) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)))}'";
}
