using System.Text;

namespace Chat.Accounts;

/// <summary><c>Chat --hash</c>: reads a password without showing it, and prints its hash.</summary>
internal static class HashCommand
{
    private const int Shortest = 8;

    public static int Run()
    {
        string password = Console.IsInputRedirected ? Console.ReadLine() ?? "" : ReadUnseen();
        if (password.Trim().Length < Shortest)
        {
            Console.Error.WriteLine($"A password has at least {Shortest} characters.");
            return 1;
        }

        Console.WriteLine(Passwords.Hash(password));
        return 0;
    }

    private static string ReadUnseen()
    {
        // Asking this turns the terminal's echo off, before anyone begins to type.
        _ = Console.KeyAvailable;
        Console.Error.Write("Password: ");
        var typed = new StringBuilder();
        for (var key = Console.ReadKey(intercept: true); key.Key != ConsoleKey.Enter; key = Console.ReadKey(intercept: true))
        {
            if (key.Key == ConsoleKey.Backspace)
            {
                typed.Length = Math.Max(typed.Length - 1, 0);
            }
            else if (!char.IsControl(key.KeyChar))
            {
                typed.Append(key.KeyChar);
            }
        }

        Console.Error.WriteLine();
        return typed.ToString();
    }
}
