using System.Security.Claims;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Authentication.Cookies;

namespace Chat.Accounts;

/// <summary>
/// The sessions that are open, as a file for each in the shared folder. A cookie alone cannot be taken back, and this way a
/// sign-out counts on every instance, and after a restart.
/// </summary>
[Component]
public sealed class Sessions(ChatSettings settings, Users users)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    private const string IdClaim = "session";
    private const string StampClaim = "stamp";

    private readonly DirectoryInfo _folder = Directory.CreateDirectory(Path.Combine(settings.StateFolder, "sessions"));

    public ClaimsPrincipal Open(string name, string stamp)
    {
        Claim[] claims =
            [new(ClaimTypes.Name, name), new(IdClaim, RandomNumberGenerator.GetHexString(32)), new(StampClaim, stamp)];
        var user = new ClaimsPrincipal(new ClaimsIdentity(claims, CookieAuthenticationDefaults.AuthenticationScheme));
        File.WriteAllBytes(FileOf(user)!, []);
        return user;
    }

    /// <summary>Whether nobody has signed it out, and its user is still there, with the same password.</summary>
    public bool IsOpen(ClaimsPrincipal? user) => user?.Identity?.Name is { } name
        && File.Exists(FileOf(user))
        && users.StampOf(name) is { } stamp && stamp == user.FindFirstValue(StampClaim);

    public void Close(ClaimsPrincipal user)
    {
        if (FileOf(user) is { } file)
        {
            File.Delete(file);
        }
    }

    [Scheduled(FixedDelay = "1h")]
    private void DeleteExpired()
    {
        foreach (var file in _folder.EnumerateFiles().Where(file => DateTime.UtcNow - file.LastWriteTimeUtc > Lifetime))
        {
            file.Delete();
        }
    }

    private string? FileOf(ClaimsPrincipal user) =>
        user.FindFirstValue(IdClaim) is { } id ? Path.Combine(_folder.FullName, id) : null;
}
