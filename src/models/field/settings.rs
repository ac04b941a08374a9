//! The settings in which `verify` holds the fast engine to the plain one.

use crate::studies::verify::engines::Setting;

const SIX_PLANTS: &str = "plants={count=6,width=1.5,height=1.5}";
const WINGS: &str = "winged_aphids={max_share=0.6,half_saturation=100,take_off=3,loss_weight=2}";
const ANTS: &str = "ants={count=2,radius=0.9,initial=6,growth=2,crowding=0.8,aphid_benefit=6,aphid_half_saturation=300,tending={half_saturation=2,growth=0.8,harassment=3}}";
const LARVAE: &str = "larvae={eggs_per_aphid=0.3,egg_stage={days=0.3,steps=2},larval_stage={days=0.8,steps=2},max_rate=60,half_saturation=60,cannibalism=8,preference=0.02,mortality={tended=0.1,untended=1.5}}";
const SEASONS: &str = "weather={min=6,max=38}";

/// Between them these read every kind of input, and make every kind of change.
pub const OWN_LAWS: &str = "laws={growth='2 + x - aphids / 40 - 0.1 * wasps',take_off='8 / (1 + (aphids / 30)^2) + 0.2 * ladybugs',pull='sqrt(aphids) / 20 + ladybugs / (2 + ladybugs + mummies)'}";
pub const OWN_POPULATIONS: &str = "populations={wasps=3,mummies=0.5}";
pub const OWN_PROCESSES: &str = "processes=[
    {name='parasitism',rate='0.06 * aphids * wasps / (1 + tending)',change={aphids=-1,mummies=1}},
    {name='emergence',rate='1.5 * mummies',change={mummies=-1,wasps=2}},
    {name='fighting',rate='0.3 * wasps^2',change={wasps=-2}},
    {name='rain',rate='0.02 * aphids',change={aphids=-12}},
    {name='swarm',rate='0.1 * wasps',change={aphids=25,ladybugs=2}},
    {name='birds',rate='0.5 * ladybugs',change={ladybugs=-2,mummies=1}},
    {name='wasp flight',rate='3 * wasps',move={wasps=2}},
    {name='crawling',rate='0.4 * aphids',move={aphids=9}},
    {name='wind',rate='ladybugs * (1 + y)',move={ladybugs=0.5}},
]";

/// Small fields, so that the plain engine can play many runs.
pub const SETTINGS: [Setting; 9] = [
    Setting {
        name: "flights",
        scenario: "yucca",
        changes: &[
            "plants={count=24,width=6,height=6}",
            "aphids.initial=12",
            "ladybugs={initial=2,immigration=2,feeding={max_rate=4,half_saturation=10},flight={take_off=20,retention=0.1}}",
            "run.duration=0.9",
        ],
        runs: 6000,
    },
    Setting {
        name: "large colonies",
        scenario: "yucca",
        changes: &[
            "plants={count=2,width=0.5,height=0.5}",
            "aphids={initial=900,growth=6,crowding=2.1,immigration=40}",
            "ladybugs={initial=4,immigration=6,feeding={max_rate=150},flight={take_off=15,retention=0.004}}",
            "run.duration=1.5",
        ],
        runs: 6000,
    },
    Setting {
        name: "wings, ants and larvae",
        scenario: "yucca",
        changes: &[
            SIX_PLANTS,
            WINGS,
            ANTS,
            LARVAE,
            "aphids={initial=120,growth=1.5}",
            "ladybugs={initial=2,immigration=2,flight={take_off=5,leave_weight=2}}",
            "run.duration=1.2",
        ],
        runs: 3000,
    },
    Setting {
        name: "gut and weather",
        scenario: "yucca",
        changes: &[
            SIX_PLANTS,
            SEASONS,
            "senescence={day=0.7,vigour=0.3}",
            "aphids={initial=150,growth=2}",
            "ladybugs={initial=3,immigration=3,gut={capacity=4,fill_rate=0.3,saturation=100,digestion=6,waste=0.5},flight={take_off=8}}",
            "run.duration=1.5",
        ],
        runs: 4000,
    },
    Setting {
        name: "everything",
        scenario: "yucca",
        changes: &[
            "plants={count=3,width=0.8,height=0.8}",
            WINGS,
            ANTS,
            LARVAE,
            SEASONS,
            "aphids={initial=100,growth=1.5}",
            "ladybugs={initial=2,immigration=2,gut={fill_rate=0.1},flight={take_off=5,leave_weight=2}}",
            "run={duration=1.2,scale=6}",
        ],
        runs: 2000,
    },
    Setting {
        name: "walking",
        scenario: "yucca",
        changes: &[
            "plants={count=10,width=2,height=1.5}",
            "aphids={initial=6,growth=3}",
            "ladybugs={initial=0.7,immigration=1,attracted_immigration=0,gut={capacity=3,fill_rate=1,digestion=4},flight={take_off=1,leave_weight=2}}",
            "ladybugs.walking={speed=2,turning=[0.5,0,0,12],reach=0.6}",
            "run.duration=1.5",
        ],
        runs: 4000,
    },
    Setting {
        name: "everything, walking",
        scenario: "yucca",
        changes: &[
            "plants={count=5,width=1.3,height=0.8}",
            WINGS,
            ANTS,
            LARVAE,
            SEASONS,
            "aphids={initial=50,growth=1.5}",
            "ladybugs={initial=2,immigration=1,gut={fill_rate=0.2},flight={take_off=2,leave_weight=2}}",
            "ladybugs.walking={speed=2,turning=[1,0,0,8],reach=0.6}",
            "larvae={starvation=3,gut={fill_rate=0.15,digestion=5},walking={speed=1,turning=[1,4,0,0],reach=0.8}}",
            "run={duration=1.2,scale=2}",
        ],
        runs: 2000,
    },
    Setting {
        name: "formulas",
        scenario: "yucca",
        changes: &[
            "plants={count=4,width=2,height=1}",
            OWN_LAWS,
            OWN_POPULATIONS,
            OWN_PROCESSES,
            "laws.feeding='if(aphids > 45, 30, 12 * aphids / (aphids + 3 * ladybugs))'",
            "aphids.initial=30",
            "ladybugs={initial=2,immigration=1,attracted_immigration=4,flight.leave_weight=6}",
            "run.duration=1.2",
        ],
        runs: 4000,
    },
    Setting {
        name: "everything, with formulas",
        scenario: "yucca",
        changes: &[
            "plants={count=3,width=0.8,height=0.8}",
            WINGS,
            ANTS,
            LARVAE,
            SEASONS,
            OWN_LAWS,
            OWN_POPULATIONS,
            OWN_PROCESSES,
            "laws.growth='3 + x - log10(aphids)'",
            "aphids.initial=60",
            "ladybugs={initial=2,attracted_immigration=3,gut.fill_rate=0.1,walking={speed=1,turning=[1,0,0,4]}}",
            "run={duration=0.9,scale=2}",
        ],
        runs: 2000,
    },
];
