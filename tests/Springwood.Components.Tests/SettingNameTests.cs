using System.ComponentModel.DataAnnotations;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Options;

namespace Springwood.Components.Tests;

public sealed class SettingNameTests : Scene
{
    [Theory]
    [InlineData("Shop:Till:product-id")]
    [InlineData("Shop:Till:product_id")]
    [InlineData("SHOP:TILL:PRODUCT_ID")]
    [InlineData("shop.till.product-id")]
    [InlineData("Shop:till.productId")]
    [InlineData("shop.till:ProductId")]
    public void Each_spelling_binds_a_property_a_value_and_a_placeholder(string key)
    {
        using var logs = LogCapture.Start();
        Settings[key] = "7";
        Settings["Label"] = "true";
        using var provider = Build(typeof(Shop));

        Assert.Equal(7, provider.GetService<Shop.Till>().ProductId);
        Assert.Equal((7, 7), (provider.GetService<Shop.Label>().ById, provider.GetService<Shop.Label>().BySpring));
        logs.Logged(LogLevel.Warning).Never();
    }

    [Fact]
    public void Dots_lead_into_objects_lists_and_dictionaries_but_stay_in_a_dictionarys_own_keys()
    {
        Settings["shop.till.back-up.product-id"] = "3";
        Settings["shop.till.tags.1"] = "b";
        Settings["shop.till.tags.0"] = "a";
        Settings["shop.till.hosts.pay.example"] = "1";
        Settings["Shop:Till:Hosts:a-b.example"] = "2";
        Settings["Shop:Till:Hosts:ab.example"] = "3";
        using var provider = Build(typeof(Shop));
        var till = provider.GetService<Shop.Till>();

        Assert.Equal(3, till.BackUp.ProductId);
        Assert.Equal(["a", "b"], till.Tags);
        Assert.Equal(new Dictionary<string, int> { ["pay.example"] = 1, ["a-b.example"] = 2, ["ab.example"] = 3 }, till.Hosts);
    }

    [Fact]
    public void The_exact_name_wins_with_a_warning_and_keys_that_only_look_alike_bind_nothing()
    {
        using var logs = LogCapture.Start();
        Settings["Shop:Till:ProductId"] = "1";
        Settings["Shop:Till:product-id"] = "2";
        Settings["Shop:Till:_Name"] = "switched off";
        Settings["Shop:Till:Name.comment"] = "a note";
        Settings["Shop:Till:Tags:0"] = "exact";
        Settings["shop.till.tags.1"] = "other";
        using var provider = Build(typeof(Shop));
        var till = provider.GetService<Shop.Till>();

        Assert.Equal((1, null, "exact"), (till.ProductId, till.Name, Assert.Single(till.Tags)));
        Assert.Contains(logs.Events, e => e.Message.StartsWith("Shop:Till:product-id has no effect", StringComparison.Ordinal));
    }

    [Fact]
    public void Of_other_spellings_the_later_source_wins_and_two_in_one_source_are_named()
    {
        Settings["Shop:Till:product-id"] = "1";
        var layered =
            new ConfigurationBuilder().AddInMemoryCollection(Settings).AddCommandLine(["--SHOP:TILL:PRODUCT_ID=2"]).Build();
        using var provider = Services(typeof(Shop)).AddSingleton<IConfiguration>(layered).BuildSpringwoodProvider();
        Settings["Shop:Till:product_id"] = "3";

        Assert.Equal(2, provider.GetService<Shop.Till>().ProductId);
        string failure = Assert.Throws<OptionsValidationException>(() => Build(typeof(Shop))).Message;
        Assert.Contains("Shop:Till:product-id", failure);
        Assert.Contains("Shop:Till:product_id", failure);
    }

    [Fact]
    public void A_key_that_two_properties_could_take_is_named()
    {
        Settings["Twins:user-name"] = "ann";

        Assert.Contains(
            "could set UserName or User_Name", Assert.Throws<OptionsValidationException>(() => Build(typeof(Twins))).Message);
    }

    [Fact]
    public void A_monitor_follows_a_dotted_key()
    {
        Settings["shop.till.product-id"] = "1";
        using var provider = Build(typeof(Shop));
        var monitor = provider.GetService<IOptionsMonitor<Shop.Till>>();
        Assert.Equal(1, monitor.CurrentValue.ProductId);
        var settings = (IConfigurationRoot)provider.GetService<IConfiguration>();

        settings["shop.till.product-id"] = "2";
        settings.Reload();

        Assert.Equal(2, monitor.CurrentValue.ProductId);
    }

    [Fact]
    public void Placeholders_are_filled_in_keys_and_in_the_values_of_definitions()
    {
        using var logs = LogCapture.Start();
        Settings["Region"] = "north";
        Settings["Kennels:north:Size"] = "12";
        const string Values = "Springwood:Components:Definitions:Kennel:Values:";
        Settings[Values + "Beds"] = "${kennels.north.size}";
        Settings[Values + "Doors:0"] = "${Region}-${Door:-main}";
        Settings[Values + "Greeting"] = "Hello ${guest}";
        using var provider = Build(typeof(Filled));
        var kennel = provider.GetService<Filled.Kennel>();

        Assert.Equal((12, 12, 5, 12), (kennel.Size, kennel.Nested, kennel.Fallback, kennel.Beds));
        Assert.Equal(("north-main", "Hello ${guest}"), (kennel.Doors[0], kennel.Greeting));
        Assert.Contains("${guest}, which stays as it is", logs.Logged(LogLevel.Warning).Once().Message);

        Settings.Remove("Region");
        Assert.Contains("The setting Region is missing", Failure(typeof(Filled)));
    }

    [Fact]
    public void A_spelling_that_a_value_overrules_is_warned_of_once()
    {
        using var logs = LogCapture.Start();
        Settings["Region"] = "north";
        Settings["re-gion"] = "south";
        Settings["Kennels:north:Size"] = "12";
        Settings["KENNELS:NORTH:SI_ZE"] = "13";
        using var provider = Build(typeof(Filled));

        Assert.Equal(12, provider.GetService<Filled.Kennel>().Size);
        Assert.Equal(2, logs.Events.Count(e => e.Message.Contains("has no effect", StringComparison.Ordinal)));
    }

    [Fact]
    public void Another_programs_variable_displaces_no_default_and_fills_no_template()
    {
        Environment.SetEnvironmentVariable("STRAY_PORT", "tcp://10.0.0.1:6379");
        Environment.SetEnvironmentVariable("STRAYUSER", "root");
        Settings["Springwood:Components:Definitions:Stray:Values:Greeting"] = "${strayuser} ${STRAYUSER}";
        var settings = new ConfigurationBuilder().AddInMemoryCollection(Settings).AddEnvironmentVariables().Build();
        using var provider = Services(typeof(Strays)).AddSingleton<IConfiguration>(settings).BuildSpringwoodProvider();
        var stray = provider.GetService<Strays.Stray>();

        Assert.Equal((6379, "tcp://10.0.0.1:6379", "${strayuser} root"), (stray.Port, stray.Required, stray.Greeting));
    }

    [Fact]
    public void A_factorys_product_is_bound_and_checked()
    {
        Settings["Mail:time-out"] = "5s";
        using (var provider = Build(typeof(Mail)))
        {
            var options = provider.GetService<MailOptions>();
            Assert.Equal(("mail.example", 5, 25), (options.Host, options.Timeout.TotalSeconds, options.Port));
        }

        Settings["Mail:Port"] = "0";
        Assert.Contains("Mail:Port", Assert.Throws<OptionsValidationException>(() => Build(typeof(Mail))).Message);
    }

    [Theory]
    [InlineData("Safe:seal", "Safe:seal must be of the type")]
    [InlineData("Safe:api-key", "Safe:api-key must be of the type")]
    [InlineData("Door:Code", "Door:Code must be of the type")]
    [InlineData("Safe:Size", "Safe:Size is \"hunter2\", but must be")]
    public void A_value_that_does_not_convert_is_quoted_unless_it_is_secret(string key, string message)
    {
        Settings[key] = "hunter2";

        Assert.Contains(message, Assert.ThrowsAny<Exception>(() => Build(typeof(Safes))).Message);
    }

    [Fact]
    public void The_schema_has_defaults_but_no_secret_and_nothing_that_changes()
    {
        using var folder = new TempFolder();
        Settings["Springwood:Components:SchemaFile"] = folder["schema.json"];

        HostOf(typeof(Defaults)).Build().Dispose();

        var properties = JsonNode.Parse(folder.Read("schema.json"))["properties"]["Bowl"]["properties"].AsObject();
        Assert.Equal(
            ["Litres=1.5", "Day=\"Monday\"", "Every=\"00:05:00\"", "Brands=[\"Kibble\"]", "IsFull=false"],
            properties.Where(each => each.Value["default"] is not null)
                .Select(each => $"{each.Key}={each.Value["default"].ToJsonString()}"));
        Assert.Equal(3, (int)properties["Mat"]["properties"]["Size"]["default"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_profiles_file_ranks_above_the_hosts_files_and_below_all_else(bool isClassic)
    {
        using var folder = new TempFolder();
        folder.Write("appsettings.json", """{"Springwood":{"Profiles":["cloud","eu"]},"A":"base","B":"base","C":"base","D":"base"}""");
        folder.Write("appsettings.Staging.json", """{"A":"staging"}""");
        folder.Write("appsettings.cloud.json", """{"A":"cloud","B":"cloud","C":"cloud","Only":{"Here":"cloud"}}""");
        folder.Write("appsettings.eu.json", """{"B":"eu"}""");
        folder.Write("appsettings.us.json", """{"D":"us"}""");
        string[] args =
        [
            "--C=line", $"--contentRoot={folder.Root}", "--environment=Staging",
            "--Springwood:Components:Enabled=false", "--Springwood:Logging:Enabled=false",
        ];

        using var host = isClassic
            ? Host.CreateDefaultBuilder(args).UseSpringwood().Build()
            : Host.CreateApplicationBuilder(args).AddSpringwood().Build();

        var settings = host.Services.GetService<IConfiguration>();
        Assert.Equal(("cloud", "eu", "line", "base"), (settings["A"], settings["B"], settings["C"], settings["D"]));
        Assert.Equal("cloud", Assert.Single(settings.GetSection("Only").GetChildren()).Value);
        folder.Write("appsettings.eu.json", """{"B":"edited"}""");
        Eventually.True(() => settings["B"] == "edited", "the file is read again");
    }

    [Fact]
    public void A_profiles_file_leaves_values_from_code_and_streams_alone_and_may_be_named_late()
    {
        using var folder = new TempFolder();
        folder.Write("appsettings.json", "{}");
        folder.Write("appsettings.late.json", """{"A":"late","B":"late","C":"late"}""");
        var builder = Host.CreateApplicationBuilder([$"--contentRoot={folder.Root}", "--hostBuilder:reloadConfigOnChange=false"]);
        builder.Configuration.AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes("""{"B":"stream"}""")));
        builder.Configuration["A"] = "code";
        builder.Environment.ApplicationName = ApplicationName;
        Prepare(builder, null).Services.AddComponents(components => components.Profiles.Add("late"));

        using var host = builder.Build();

        var settings = host.Services.GetService<IConfiguration>();
        Assert.Equal(("code", "stream", "late"), (settings["A"], settings["B"], settings["C"]));
    }

    public sealed class MailOptions
    {
        public string Host { get; set; }

        [Range(1, 65535)]
        public int Port { get; set; } = 25;

        public TimeSpan Timeout { get; set; }
    }

    internal static class Shop
    {
        [Settings("Shop:Till")]
        public sealed class Till
        {
            public int ProductId { get; set; }

            public string Name { get; set; }

            public Till BackUp { get; set; }

            public List<string> Tags { get; } = [];

            public Dictionary<string, int> Hosts { get; } = [];
        }

        [Component, ConditionalOnSetting("Label")]
        public sealed class Label
        {
            [Value("Shop:Till:ProductId", Default = "0")]
            public int ById { get; set; }

            [Value("${shop.till.product-id:-0}")]
            public int BySpring { get; set; }
        }
    }

    internal static class Strays
    {
        [Component]
        public sealed class Stray
        {
            [Value("StrayPort", Default = "6379")]
            public int Port { get; set; }

            [Value("StrayPort")]
            public string Required { get; set; }

            public string Greeting { get; set; }
        }
    }

    internal static class Twins
    {
        [Settings("Twins")]
        public sealed class Both
        {
            public string UserName { get; set; }

            public string User_Name { get; set; }
        }
    }

    internal static class Filled
    {
        [Component]
        public sealed class Kennel
        {
            // <snippet settings-value>
            [Value("Kennels:${Region}:Size")]           // a placeholder in a key
            public int Size { get; set; }

            [Value("${kennel.spare-beds:-5}")]          // as in Spring: the setting's value, or a default
            public int Fallback { get; set; }
            // </snippet>

            [Value("${Kennels:${Region}:Size}")]
            public int Nested { get; set; }

            public int Beds { get; set; }

            public string[] Doors { get; set; }

            public string Greeting { get; set; }
        }
    }

    internal static class Mail
    {
        // <snippet settings-factory>
        [Configuration]
        public sealed class MailSetup
        {
            [Factory, Settings("Mail")]
            public static MailOptions Mail() => new() { Host = "mail.example" };
        }
        // </snippet>
    }

    internal static class Safes
    {
        [Settings("Safe")]
        public sealed class Safe
        {
            [Secret]
            public byte[] Seal { get; set; }

            public Guid ApiKey { get; set; }

            public int Size { get; set; }
        }

        [Component]
        public sealed class Door([Value("Door:Code", Default = "0"), Secret] int code);
    }

    internal static class Defaults
    {
        [Settings("Bowl")]
        public sealed class Bowl
        {
            public double Litres { get; set; } = 1.5;

            public DayOfWeek Day { get; set; } = DayOfWeek.Monday;

            public TimeSpan Every { get; set; } = TimeSpan.FromMinutes(5);

            public List<string> Brands { get; } = ["Kibble"];

            public bool IsFull { get; set; }

            public string Password { get; set; } = "hunter2";

            [Secret]
            public string Pin { get; set; } = "1234";

            public Guid Id { get; set; } = Guid.NewGuid();

            public Mat Mat { get; } = new();
        }

        public sealed class Mat
        {
            public int Size { get; set; } = 3;
        }
    }
}
