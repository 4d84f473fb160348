using System.ComponentModel.DataAnnotations;
using FluentValidation;
using ValidationException = System.ComponentModel.DataAnnotations.ValidationException;

namespace Springwood.Components.Tests;

public sealed class ValidatorTests : Scene
{
    [Fact]
    public void A_rule_in_a_group_holds_only_for_that_group_and_any_other_always()
    {
        var registry = new Registry();

        registry.Add(new(null, "Hugo"));
        Assert.Equal(["dog.Id"], ErrorsOf(() => registry.Update(new(null, "Hugo"))));
        Assert.Equal(["dog.Id", "dog.Name"], ErrorsOf(() => registry.Add(new(0, null))));
    }

    [Fact]
    public async Task A_result_can_be_required()
    {
        Assert.Contains(
            "returned null", (await Assert.ThrowsAsync<ValidationException>(() => new Registry().FindAsync(0))).Message);
        Assert.Equal("Hugo", (await new Registry().FindAsync(1)).Name);
    }

    [Fact]
    public async Task A_validator_class_checks_arguments_items_and_results_whose_annotations_hold()
    {
        await using var provider = Services(typeof(Own)).AddScoped<Registry>().BuildSpringwoodProvider();
        await using var scope = provider.CreateAsyncScope();
        var registry = scope.ServiceProvider.GetService<Registry>();

        Assert.Equal(["dog.Name"], ErrorsOf(() => registry.Add(new(null, "Hugo"))));
        Assert.Equal(["dog.Name"], ErrorsOf(() => registry.Add(new(null, null))));
        var failure = await Assert.ThrowsAsync<ArgumentValidationException>(
            () => registry.AddAllAsync([new(1, "Rex"), new(2, "Hugo")], default));
        await Assert.ThrowsAsync<ValidationException>(() => registry.FindAsync(1));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => registry.AddAllAsync([new(1, "Rex")], new(canceled: true)));

        Assert.Equal(["That name is taken."], Assert.Single(failure.Errors, error => error.Key == "dogs[1].Name").Value);
    }

    [Fact]
    public void A_scoped_validator_is_not_taken_from_the_root()
    {
        using var provider = Services(typeof(Own)).AddSingleton<Registry>().BuildSpringwoodProvider();

        Assert.Contains(
            "outside any scope",
            Assert.Throws<InvalidOperationException>(() => provider.GetService<Registry>().Add(new(1, "Rex"))).Message);
    }

    [Fact]
    public void FluentValidation_plugs_in_with_its_rule_sets_as_groups()
    {
        var services = Services().AddScoped<Registry>();

        // <snippet validation-fluent-register>
        services.AddTransient(typeof(IModelValidator<>), typeof(FluentRules<>));
        services.AddSingleton<IValidator<Dog>, DogRules>();
        // </snippet>

        using var provider = services.BuildSpringwoodProvider();
        using var scope = provider.CreateScope();
        var registry = scope.ServiceProvider.GetService<Registry>();

        registry.Add(new(500, "Rex"));
        Assert.Equal(["dog.Name"], ErrorsOf(() => registry.Add(new(1, "Wolfgang"))));
        Assert.Equal(["dog.Id"], ErrorsOf(() => registry.Update(new(500, "Rex"))));
    }

    [Fact]
    public void A_message_that_quotes_a_secret_member_has_it_masked()
    {
        var rules = new InlineValidator<Card>();
        rules.RuleFor(card => card.Code).InclusiveBetween(1000, 9999);
        rules.RuleFor(card => card.Month).InclusiveBetween(1, 12);
        using var supplied = Advice.Supply<IModelValidator<Card>>(new FluentRules<Card>([rules]));

        var errors = Assert.Throws<ArgumentValidationException>(() => Pay(new(999, 13))).Errors;

        Assert.Contains("1000 and 9999. You entered ***.", errors["card.Code"][0]);
        Assert.Contains("You entered 13.", errors["card.Month"][0]);
    }

    [Validated]
    private static int Pay(Card card) => card.Month;

    private static string[] ErrorsOf(Action call) => [.. Assert.Throws<ArgumentValidationException>(call).Errors.Keys];

    // <snippet validation-groups>
    public sealed record Dog(
        [Required, Range(1, 9999), ValidationGroup("Update", typeof(RequiredAttribute))] int? Id,
        [Required] string Name);
    // </snippet>

    public sealed record Card([Secret] int Code, int Month);

    internal sealed class Registry
    {
        private readonly List<Dog> _dogs = [];

        // <snippet validation-methods>
        [Validated]
        public void Add(Dog dog) => _dogs.Add(dog);

        [Validated(Groups = ["Update"])]
        public void Update(Dog dog) => _dogs.Add(dog);

        [Validated(RequireResult = true)]
        public Task<Dog> FindAsync(int id) => LoadAsync(id);
        // </snippet>

        [Validated]
        public async Task AddAllAsync(List<Dog> dogs, CancellationToken cancellationToken)
        {
            await Task.Delay(0, cancellationToken);
            _dogs.AddRange(dogs);
        }

        private Task<Dog> LoadAsync(int id) => Task.FromResult(id == _dogs.Count ? null : new Dog(id, "Hugo"));
    }

    internal static class Own
    {
        [Component(Lifetime = Scoped)]
        public sealed class Names
        {
            private readonly string[] _taken = ["Hugo"];

            public async Task<bool> IsTakenAsync(string name, CancellationToken cancellationToken)
            {
                await Task.Delay(1, cancellationToken);
                return _taken.Contains(name ?? throw new ArgumentNullException(nameof(name)));
            }
        }

        // <snippet validation-class>
        [Component(Lifetime = ServiceLifetime.Scoped)]
        public sealed class DogValidator(Names names) : IModelValidator<Dog>
        {
            public async ValueTask<IEnumerable<ValidationResult>> ValidateAsync(
                Dog value, IReadOnlyList<string> groups, CancellationToken cancellationToken) =>
                await names.IsTakenAsync(value.Name, cancellationToken) ? [new("That name is taken.", [nameof(Dog.Name)])] : [];
        }
        // </snippet>
    }

    // <snippet validation-fluent>
    public sealed class FluentRules<T>(IEnumerable<IValidator<T>> validators) : IModelValidator<T>
        where T : class
    {
        public async ValueTask<IEnumerable<ValidationResult>> ValidateAsync(
            T value, IReadOnlyList<string> groups, CancellationToken cancellationToken)
        {
            List<ValidationResult> faults = [];
            foreach (var validator in validators)
            {
                var result = await validator.ValidateAsync(
                    value, rules => rules.IncludeRuleSets(["default", .. groups]), cancellationToken);
                faults.AddRange(result.Errors.Select(error => new ValidationResult(error.ErrorMessage, [error.PropertyName])));
            }

            return faults;
        }
    }
    // </snippet>

    private sealed class DogRules : AbstractValidator<Dog>
    {
        public DogRules()
        {
            RuleFor(dog => dog.Name).MaximumLength(5);
            RuleSet("Update", () => RuleFor(dog => dog.Id).LessThan(100));
        }
    }
}
