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

    private static IConfigurationSection SectionOf(IServiceProvider services, string section) =>
        (services.GetService<IConfiguration>() ?? new ConfigurationBuilder().Build()).GetSection(section);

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
                    root => new ConfigurationChangeTokenSource<T>(SectionOf(root, section)));
        }
    }

    private sealed class Bound<T>(IServiceProvider services, string section, Func<IServiceProvider, ILogger> logOf)
        : IConfigureOptions<T>, IValidateOptions<T>
        where T : class
    {
        private int _hasWarned;

        public void Configure(T options)
        {
            var binder = new SettingsBinder();
            try
            {
                binder.Fill(options, SectionOf(services, section));
            }
            catch (FormatException fault)
            {
                throw new OptionsValidationException(Options.DefaultName, typeof(T), [fault.Message]);
            }

            // No error, since others may read the same section.
            if (Interlocked.Exchange(ref _hasWarned, 1) == 0)
            {
                foreach (string unknown in binder.Unknown)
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
