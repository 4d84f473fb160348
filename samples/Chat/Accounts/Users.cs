using System.Security.Cryptography;
using System.Text;

namespace Chat.Accounts;

/// <summary>The users as the settings have them at this moment, so that a change to users.json counts at once.</summary>
[Component, Log]
public sealed partial class Users(IConfiguration settings)
{
    /// <summary>The user's name as the settings spell it, and their stamp; or null.</summary>
    public (string Name, string Stamp)? Verify(string name, [Secret] string password)
    {
        var user = Find(name.Trim());
        string? hash = user?.Value;
        if (!Passwords.Match(hash, password) || user is null)
        {
            // An unknown name is not logged, since it may be a password in the wrong box.
            Log.Warn($"A sign-in as {user?.Key ?? "an unknown user":@userName} failed");
            return null;
        }

        Log.Info($"{user.Key:@userName} signed in");
        return (user.Key, StampOfHash(hash!));
    }

    /// <summary>What changes with a user's password. Null if there is no such user.</summary>
    public string? StampOf(string name) => settings[$"Chat:Users:{name}"] is { } hash ? StampOfHash(hash) : null;

    private static string StampOfHash(string hash) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(hash)));

    private IConfigurationSection? Find(string name) => settings.GetSection("Chat:Users").GetChildren()
        .FirstOrDefault(user => user.Key.Equals(name, StringComparison.OrdinalIgnoreCase));
}
