using System.ComponentModel;
using System.Reflection;
using System.Reflection.Emit;

namespace Springwood.Aspects.Tests;

/// <summary>The build step writes the wrappers of <see cref="Plain"/>, and the generator those of its generic twin.</summary>
public class OutlineTests
{
    public OutlineTests() => Steps.Start();

    public interface IShop
    {
        string Sell(int count, [Description("what")] string @class);

        string Open();

        void Close(DateTime? at);

        Task SweepAsync();

        Task<int[]> CountAsync(int shelf);

        ValueTask LockAsync();

        ValueTask<string> NameAsync(string name);
    }

    public interface ITill
    {
        int Open();

        Task CountAsync(Task work);
    }

    public interface ISign
    {
        [Inspect]
        string Read() => "open";
    }

    [Fact]
    public async Task Advice_sees_and_does_the_same_whoever_wrote_the_wrapper()
    {
        string outlined = await UseAsync(new Plain());
        string compiled = await UseAsync(new Generic<int>());

        Assert.Contains("(inner 4 HATS", outlined);
        Assert.Equal(compiled.Replace("Generic`1", "Plain").Replace("Generic", "Plain"), outlined);
    }

    [Fact]
    public async Task Failures_and_a_second_attempt_are_the_same_whoever_wrote_the_wrapper()
    {
        string outlined = await FailAsync(new PlainTill());

        Assert.Equal(await FailAsync(new GenericTill<int>()), outlined);
        Assert.Equal(2, outlined.Split("(inner").Length - 1);
        Assert.EndsWith("FormatException Canceled Faulted", outlined);
    }

    [Fact]
    public void The_twins_do_have_wrappers_of_the_two_kinds()
    {
        var wrappers = typeof(Plain).Assembly.GetTypes().Where(type => type.Namespace == "Springwood.Generated").ToList();

        Assert.True(wrappers.Single(type => type.Name.StartsWith("Plain_Sell_", StringComparison.Ordinal)).IsValueType);
        Assert.True(wrappers.Single(type => type.Name.StartsWith("Generic_Sell_", StringComparison.Ordinal)).IsClass);
    }

    // Optimized code may not clear the struct, and a stage that starts above zero skips aspects. A debug build cannot show that.
    [Fact]
    public void A_wrapper_sets_every_field_of_its_call()
    {
        var call = typeof(Plain).Assembly.GetTypes()
            .Single(type => type.Name.StartsWith("Plain_Sell_", StringComparison.Ordinal));
        byte[] run = call.GetMethod("Run", BindingFlags.NonPublic | BindingFlags.Static).GetMethodBody().GetILAsByteArray();

        Assert.All(call.GetFields(BindingFlags.NonPublic | BindingFlags.Instance), field =>
        {
            byte[] store = [(byte)OpCodes.Stfld.Value, .. BitConverter.GetBytes(field.MetadataToken)];
            Assert.True(run.AsSpan().IndexOf(store) >= 0, field.Name);
        });
    }

    [Fact]
    public void A_default_method_of_an_interface_has_the_real_class_as_its_target()
    {
        Assert.Equal("open", ((ISign)new Sign()).Read());
        Assert.StartsWith("ISign.Read on Sign of Sign ", Steps.Taken);
    }

    private static async Task<string> UseAsync(IShop shop)
    {
        Steps.Start();
        shop.Close(null);
        await shop.SweepAsync();
        await shop.LockAsync();
        object[] results = [shop.Sell(1, "hats"), shop.Open(), (await shop.CountAsync(3))[0], await shop.NameAsync("n")];
        return $"{Steps.Taken} {string.Join("|", results)}";
    }

    private static async Task<string> FailAsync(ITill till)
    {
        Steps.Start();
        var thrown = Record.Exception(() => till.Open());
        var cancelled = till.CountAsync(Task.FromCanceled(new(canceled: true)));
        var failed = till.CountAsync(Task.FromException(new FormatException()));
        await Task.WhenAny(Task.WhenAll(cancelled, failed));
        return $"{Steps.Taken} {thrown.GetType().Name} {cancelled.Status} {failed.Status}";
    }

    private static string Note(string text)
    {
        Steps.Add(text);
        return text;
    }

    internal sealed class Sign : ISign;

    internal sealed class PlainTill : ITill
    {
        [Again(Order = -1), Traced("inner")]
        public int Open() => throw new FormatException();

        [Traced("outer")]
        public async Task CountAsync(Task work) => await work;
    }

    internal sealed class GenericTill<T> : ITill
    {
        [Again(Order = -1), Traced("inner")]
        public int Open() => throw new FormatException();

        [Traced("outer")]
        public async Task CountAsync(Task work) => await work;
    }

    [AttributeUsage(AttributeTargets.Method)]
    internal sealed class AgainAttribute : AspectAttribute
    {
        public T Invoke<TCall, T>(TCall call)
            where TCall : struct, ICall<T>
        {
            Record.Exception(() => call.Proceed());
            return call.Proceed();
        }
    }

    internal sealed class Plain : IShop
    {
        [Inspect(Order = -2), Inspect(Order = -1), Traced("inner"), Description("sells")]
        [return: Description("a receipt")]
        public string Sell(int count, string @class) => Note($"{count} {@class}");

        [Inspect]
        string IShop.Open() => Greeting();

        [Inspect]
        public void Close(DateTime? at) => Steps.Add("closed");

        [Inspect]
        public async Task SweepAsync() => await Task.Yield();

        [Inspect, Traced]
        public Task<int[]> CountAsync(int shelf) => Task.FromResult<int[]>([shelf]);

        [Inspect]
        public async ValueTask LockAsync() => await Task.Yield();

        [Inspect]
        public ValueTask<string> NameAsync(string name) => new(name);

        [Inspect]
        private static string Greeting() => "hello";
    }

    internal sealed class Generic<T> : IShop
    {
        [Inspect(Order = -2), Inspect(Order = -1), Traced("inner"), Description("sells")]
        [return: Description("a receipt")]
        public string Sell(int count, string @class) => Note($"{count} {@class}");

        [Inspect]
        string IShop.Open() => Greeting();

        [Inspect]
        public void Close(DateTime? at) => Steps.Add("closed");

        [Inspect]
        public async Task SweepAsync() => await Task.Yield();

        [Inspect, Traced]
        public Task<int[]> CountAsync(int shelf) => Task.FromResult<int[]>([shelf]);

        [Inspect]
        public async ValueTask LockAsync() => await Task.Yield();

        [Inspect]
        public ValueTask<string> NameAsync(string name) => new(name);

        [Inspect]
        private static string Greeting() => "hello";
    }

    [AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
    internal sealed class InspectAttribute : AspectAttribute
    {
        public T Invoke<TCall, T>(TCall call)
            where TCall : struct, ICall<T> => Inspect(call).Proceed();

        public ValueTask<T> InvokeAsync<TCall, T>(TCall call)
            where TCall : struct, IAsyncCall<T> => Inspect(call).ProceedAsync();

        private static string Describe(AdvisedValue value) =>
            $"{value.Name}: {value.Type} {value.IsOut} {value.IsOpaque} [{string.Join(", ", value.Attributes)}]";

        private TCall Inspect<TCall>(TCall call)
            where TCall : struct, ICall
        {
            var method = call.Method;
            Steps.Add($"{method} on {call.Instance?.GetType().Name} of {call.TargetType.Name}");
            Steps.Add($"[{string.Join(", ", method.Attributes)}] {method.FindInnerAspect<TracedAttribute>(this)}");
            Steps.Add(Describe(method.Result));
            Steps.Add(Assert.Throws<ArgumentOutOfRangeException>(() => call.GetArgument<int>(-1)).Message);
            Steps.Add(Assert.Throws<ArgumentOutOfRangeException>(() => call.SetArgument(method.Parameters.Count, 0)).Message);
            foreach (var parameter in method.Parameters)
            {
                Steps.Add(Describe(parameter));
                Steps.Add(Assert.Throws<InvalidCastException>(() => call.GetArgument<Guid>(parameter.Name)).Message);
                Steps.Add(Assert.Throws<InvalidCastException>(() => call.SetArgument(parameter.Name, Guid.Empty)).Message);
                switch (call.GetArgument<object>(parameter.Name))
                {
                    case int number:
                        call.SetArgument(parameter.Name, number * 2);
                        break;
                    case string text:
                        call.SetArgument<object>(parameter.Name, text.ToUpperInvariant());
                        break;
                }
            }

            return call;
        }
    }
}
