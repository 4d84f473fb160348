using Microsoft.Extensions.Options;

namespace Springwood.Components;

/// <summary>A <c>[Settings]</c> class, which is registered through the options pattern.</summary>
internal abstract class SettingsClass
{
    public static SettingsClass Of<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>()
        where T : class => new Typed<T>();

    public abstract object Resolve(IServiceProvider services);

    /// <param name="services">Gets what the options pattern needs.</param>
    /// <param name="logOf">Gives the logger for keys that no property takes.</param>
    public abstract void AddOptions(IServiceCollection services, Func<IServiceProvider, ILogger> logOf);

    /// <summary>Binds and checks what a factory method has made.</summary>
    /// <exception cref="OptionsValidationException">A setting is invalid.</exception>
    public static void BindProduct(object product, IServiceProvider services, string section, Action<string> warn)
    {
        Bind(product, services, section).ForEach(warn);
        if (SettingsValidator.Check(product, section) is [_, ..] faults)
        {
            throw new OptionsValidationException(Options.DefaultName, product.GetType(), faults);
        }
    }

    /// <summary>Returns a sentence for each key that has had no effect.</summary>
    private static List<string> Bind(object target, IServiceProvider services, string section)
    {
        var binder = new SettingsBinder();
        try
        {
            binder.Fill(target, Setting.Find(SettingsOf(services), section));
            return binder.Unknown;
        }
        catch (FormatException fault)
        {
            throw new OptionsValidationException(Options.DefaultName, target.GetType(), [fault.Message]);
        }
    }

    private static IConfiguration SettingsOf(IServiceProvider services) =>
        services.GetService<IConfiguration>() ?? new ConfigurationBuilder().Build();

    private sealed class Typed<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] T>
        : SettingsClass
        where T : class
    {
        public override object Resolve(IServiceProvider services) => services.GetRequiredService<IOptions<T>>().Value;

        public override void AddOptions(IServiceCollection services, Func<IServiceProvider, ILogger> logOf)
        {
            string section = ClassModel.Of(typeof(T)).Attributes.Find<SettingsAttribute>()!.Section;
            services.AddOptions()
                .AddSingleton<IConfigureOptions<T>>(root => new Bound<T>(root, section, logOf))
                .AddSingleton<IValidateOptions<T>>(root => new Bound<T>(root, section, logOf))
                .AddSingleton<IOptionsChangeTokenSource<T>>(
                    root => new ConfigurationChangeTokenSource<T>(SettingsOf(root)));
        }
    }

    private sealed class Bound<T>(IServiceProvider services, string section, Func<IServiceProvider, ILogger> logOf)
        : IConfigureOptions<T>, IValidateOptions<T>
        where T : class
    {
        private int _hasWarned;

        public void Configure(T options)
        {
            var unused = Bind(options, services, section);

            // No error, since others may read the same section.
            if (Interlocked.Exchange(ref _hasWarned, 1) == 0)
            {
                foreach (string unknown in unused)
                {
                    logOf(services).Warn($"{unknown:@setting}");
                }
            }
        }

        public ValidateOptionsResult Validate(string? name, T options)
        {
            if (name != Options.DefaultName)
            {
                return ValidateOptionsResult.Skip;
            }

            var faults = SettingsValidator.Check(options, section);
            return faults.Count > 0 ? ValidateOptionsResult.Fail(faults) : ValidateOptionsResult.Success;
        }
    }
}
