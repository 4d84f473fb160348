using System.Buffers.Text;
using Microsoft.AspNetCore.Identity;

namespace Chat.Accounts;

internal static class Passwords
{
    // A version, three numbers, a salt of 16 bytes and a key of 32.
    private const int HashBytes = 61;

    private static readonly PasswordHasher<string> Hasher = new();

    // An unknown name takes as long to refuse as a wrong password.
    private static readonly string Nobody = Hash(Guid.NewGuid().ToString());

    public static string Hash([Secret] string password) => Hasher.HashPassword("", password);

    public static bool IsHash(string? text) =>
        Base64.IsValid(text, out int length) && length == HashBytes && Convert.FromBase64String(text!)[0] == 1;

    public static bool Match(string? hash, [Secret] string password) =>
        Hasher.VerifyHashedPassword("", IsHash(hash) ? hash! : Nobody, password) != PasswordVerificationResult.Failed;
}
