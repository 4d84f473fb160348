using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Springwood.AspNetCore.Tests;
using static Microsoft.Playwright.Assertions;

namespace Springwood.Cluster.Tests;

/// <summary>Starts instances of the chat in one folder, and signs in to them.</summary>
public abstract class ChatFixture(Browser browser) : IClassFixture<Browser>, IDisposable
{
    protected const string Development = "--environment=Development";

    internal TempFolder Folder { get; } = new();

    internal List<ChildProcess> Instances { get; } = [];

    protected List<string> Errors { get; } = [];

    public void Dispose()
    {
        Instances.ForEach(instance => instance.Dispose());
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static HttpClient Client(Uri address) =>
        new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false }) { BaseAddress = address };

    protected static async Task SendAsync(IPage page, string text)
    {
        await page.GetByLabel("Message", new() { Exact = true }).FillAsync(text);
        await page.Keyboard.PressAsync("Enter");
    }

    protected Uri Start(params string[] settings)
    {
        var instance = new ChildProcess(
            Folder.Root,
            [.. ChildProcess.CommandOf("samples/Chat"), "--urls=http://127.0.0.1:0", $"--Instance={Instances.Count}",
                .. settings],
            new() { ["HOME"] = Folder.Root });
        Instances.Add(instance);
        instance.WaitForOutput("Application started");
        return new(Regex.Match(instance.Output, @"http://127\.0\.0\.1:\d+").Value);
    }

    protected async Task<IPage> SignInAsync(Uri address, string name, string password = null)
    {
        var page = await OpenAsync(address);
        await EnterAsync(page, name, password);
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("Here as");
        return page;
    }

    protected Task<IPage> OpenAsync(Uri address) => browser.OpenAsync(address, Errors);

    protected static async Task EnterAsync(IPage page, string name, string password = null)
    {
        await page.GetByLabel("Name").FillAsync(name);
        await page.GetByLabel("Password").FillAsync(password ?? name.ToLowerInvariant() + "-woof");
        await page.Keyboard.PressAsync("Enter");
    }
}
