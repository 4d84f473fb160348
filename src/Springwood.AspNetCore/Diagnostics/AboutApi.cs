namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Tells the page whose it is, and which views that can serve.</summary>
internal sealed record AboutApi(string Title, params string[] Views)
{
    public Task GetAsync(HttpContext context) => JsonAnswer.WriteAsync(context, json =>
    {
        json.WriteShown("title", Title);
        json.WriteTexts("views", Views);
    });
}
