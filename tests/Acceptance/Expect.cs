namespace Acceptance;

internal static class Expect
{
    public static void Equal<T>(T expected, T actual, string what)
    {
        if (!Equals(expected, actual))
        {
            throw new InvalidOperationException($"Expected {what} to be <{expected}>, but got <{actual}>.");
        }
    }

    public static void Lines(IEnumerable<string> expected, IEnumerable<string> actual)
    {
        Equal(expected.Count(), actual.Count(), "the number of lines");
        foreach (var (wanted, found) in expected.Zip(actual))
        {
            Equal(wanted, found, "a line");
        }
    }
}
